import { HaricotError } from '@haricot/core-io';
import { readBoolean, readNumber, resolveText } from '@haricot/environment/internal';
import type { AbstractClass } from '@haricot/scan';
import { siteOf, usesOn } from '@haricot/scan/internal';
import { labelOf, sourceOf } from '../definitions/entry';
import type { RawDependency, RawInjectable } from '../definitions/injectables';
import type { PlannedBean } from '../plan/planned-bean';
import { blueprintOf, parametersOf } from '../reflection/blueprint';
import type { InjectionPoint } from '../reflection/injection-points';
import { NOT_EMITTED } from '../reflection/metadata';
import type { CheckedContext } from './checked-context';
import { initialises, writtenTypes } from './initial-values';

type Value = Extract<RawDependency, { kind: 'value' }>;

/** An injection point that takes a `@Value` or a `value()`. */
interface ValuePoint {
  readonly bean: PlannedBean;
  readonly value: Value;
  /** Whether only metadata could have told its type, and there is none. */
  readonly lacksType: boolean;
  /** If the injection point is a member, this gives its name and the class that declares it. */
  readonly member?: { readonly name: string; readonly owner: AbstractClass };
  readonly where: string;
}

/** Matches a key such as `db.url` or `DB_URL`. A single word does not match, since it may well be meant as text. */
const KEY = /^[A-Za-z][\w-]*(\.[\w-]+|\[\d+\])+$|^[A-Z]+(_[A-Z\d]+)+$/;
/** A member with such a name is meant to hold the key itself, and not the setting's value. */
const HOLDS_A_KEY = /(setting|property|config)(key|name)$|prefix$/i;

export function checkValues(checked: CheckedContext): void {
  for (const bean of checked.plan.beans) {
    if (bean.override || bean.producedBy) continue;
    // Most beans take nothing but beans.
    if (bean.shape.members.length === 0 && bean.wiring.args === bean.wiring.dependencies) continue;
    for (const point of valuePointsOf(bean)) {
      try {
        checkValue(point, checked);
      } catch (error) {
        // A setting that cannot be read is a problem of the plan, wherever it matters.
        if (!(error instanceof HaricotError)) throw error;
      }
    }
  }
}

function checkValue(point: ValuePoint, { environment, warnings }: CheckedContext): void {
  const { bean, value, member, where } = point;
  const { text } = value;
  const source = (): string | undefined =>
    (member && siteOf(member.owner)?.toString()) ?? sourceOf(bean.entry);
  if (text.includes('#{') && text.lastIndexOf('}') > text.indexOf('#{')) {
    warnings.add(
      'UNSUPPORTED_EXPRESSION',
      source(),
      `the #{…} in the value of ${where} is not evaluated, and stays text`,
      'Use a ${placeholder}, or compute it in a @Bean method. For a literal "#{", write "${:#}{".',
    );
  } else if (KEY.test(text) && !HOLDS_A_KEY.test(member?.name ?? '') && environment.containsProperty(text)) {
    warnings.add(
      'KEY_AS_VALUE',
      source(),
      `${where} gets the text "${text}", and not the setting of that name`,
      `Write '\${${text}}'. If the text is meant, write '\${:${text}}'.`,
    );
  } else if (point.lacksType) {
    const type = lostTypeOf(point, resolveText(text, environment).text.trim());
    if (!type) return;
    const effect = type === 'Boolean' ? 'Even "false" is truthy.' : 'Adding to it joins texts.';
    warnings.add(
      'UNCONVERTED_VALUE',
      source(),
      `${where} gets text and no ${type.toLowerCase()}, since there is no metadata to tell its type`,
      `${effect} Give the type: @Value('\${…}', ${type}), or String if text is meant.`,
    );
  }
}

/** Digits are often meant as text, so without the TypeScript source only "true" and "false" count. */
function lostTypeOf({ bean, member }: ValuePoint, text: string): 'Boolean' | 'Number' | undefined {
  if (readBoolean(text) === undefined && readNumber(text) === undefined) return undefined;
  if (member && bean.shape.lineage.some((type) => initialises(type, member.name))) return undefined;
  const written = member && writtenTypes(member.owner, member.name);
  if (!written?.length) return /^(true|false)$/i.test(text) ? 'Boolean' : undefined;
  if (written.every((type) => type === 'boolean')) return 'Boolean';
  return written.every((type) => type === 'number') ? 'Number' : undefined;
}

function valuePointsOf(bean: PlannedBean): ValuePoint[] {
  const { definition, shape } = bean;
  const found: ValuePoint[] = [];
  const add = (
    point: InjectionPoint,
    where: string,
    member?: ValuePoint['member'],
    isListed = false,
  ): void => {
    const value = valueIn(point.key);
    const lacksType = !value?.type && !isListed && point.declared === NOT_EMITTED;
    if (typeof value?.text === 'string') found.push({ bean, value, lacksType, member, where });
  };
  const blueprint = blueprintOf(definition, shape);
  // XML has all its arguments, and there plain text is the rule.
  const parameters = bean.entry.completion?.argumentsOf ? [] : parametersOf(definition);
  parameters.forEach((point, index) => {
    // In a list of keys, the compiler knows value(text) to be a string.
    const isListed = index < (definition.inject?.length ?? 0);
    add(point, `${bean.parameterName(index)} of ${labelOf(bean.entry)}`, undefined, isListed);
  });
  for (const { name: key, points } of blueprint.members) {
    if (definition.properties && Object.hasOwn(definition.properties, key!)) continue;
    if (!points.some((point) => valueIn(point.key))) continue;
    const owner = shape.lineage.find((type) => usesOn(type).some(({ member }) => member?.name === key))!;
    const name = String(key);
    for (const point of points) add(point, `${owner.name}.${name}`, { name, owner });
  }
  return found;
}

function valueIn(key: RawInjectable): Value | undefined {
  if (typeof key !== 'object' || key === null) return undefined;
  return key.kind === 'value' ? key : 'of' in key ? valueIn(key.of) : undefined;
}
