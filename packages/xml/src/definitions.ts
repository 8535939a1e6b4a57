import {
  callMethod,
  composite,
  draftClass,
  hasMethod,
  inheritedEmitted,
  isSpecificClass,
  provider,
  reference,
  value,
  type BeanDefinition,
  type Completion,
  type ContextSetup,
  type Registry,
} from '@haricot/context/internal';
import { HaricotError } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { ValueType } from '@haricot/environment';
import type { Injectable } from '@haricot/scan';
import { componentOptionsOf } from '@haricot/scan/internal';
import { ArgumentPlaces } from './argument-places';
import {
  kindOf,
  inParameterOrder,
  isPlaced,
  parametersOf,
  textTypeOf,
  type GivenArgument,
} from './arguments';
import { entryOf, mergeBean, type MergedBean } from './bean-element';
import type { XmlClasses } from './classes';
import { flag, required, xmlError, type Element } from './document';
import { checkExpressions } from './expressions';
import { asMessageSource, isMessageSource } from './message-source';

/** What the enclosing `<beans>` elements say. */
export interface Defaults {
  readonly lazyInit?: boolean;
  readonly init?: string;
  readonly destroy?: string;
}

/** What an inner bean takes from the bean that holds it. */
interface Owner {
  readonly name: string;
  readonly scope: string | undefined;
  readonly defaults: Defaults;
  readonly depth: number;
}

const DEEPEST_INNER_BEAN = 100;
const INFERRED = '(inferred)';

export function listOf(text: string | undefined): string[] {
  return text?.split(/[,;\s]+/).filter(Boolean) ?? [];
}

/** Resolves the placeholders of an attribute that is needed before the plan. */
export function resolved(text: string, at: Element, setup: ContextSetup): string {
  try {
    return setup.environment.resolveRequiredPlaceholders(text).trim();
  } catch (error) {
    throw error instanceof HaricotError ? xmlError(at, error.message, error.code) : error;
  }
}

/** Turns `<bean>` elements into bean definitions. */
export class XmlDefinitions {
  constructor(
    private readonly registry: Registry,
    private readonly setup: ContextSetup,
    private readonly classes: XmlClasses,
    private readonly topLevel: (name: string) => Element | undefined,
  ) {}

  /** Registers one bean. An inner bean has an `owner`, and a top-level one may have `aliases`. */
  *register(
    name: string,
    element: Element,
    defaults: Defaults,
    { owner, aliases }: { owner?: Owner; aliases?: readonly string[] },
  ): Task<BeanDefinition> {
    const written = mergeBean(element, this.topLevel);
    const bean = isMessageSource(this.attributeOf(written, 'class'))
      ? asMessageSource(written, (each) => resolved(each.text, each, this.setup), this.setup.warnings)
      : written;
    const attribute = (key: string): string | undefined => this.attributeOf(bean, key);
    const self = {
      name,
      scope: attribute('scope') || owner?.scope,
      defaults,
      depth: (owner?.depth ?? 0) + 1,
    };
    if (self.depth > DEEPEST_INNER_BEAN)
      throw xmlError(element, 'an inner bean inherits from the bean that holds it.', 'LIMIT_EXCEEDED');

    const isInferred = attribute('destroy-method') === INFERRED;
    const [instantiation, parameterTypes] = yield* this.instantiation(bean);
    const properties: Record<string, Injectable> = {};
    for (const [property, each] of bean.properties) properties[property] = yield* this.injectable(each, self);
    const isAutowired =
      bean.args.length === 0 && !instantiation.factory && componentOptionsOf(instantiation.type!);
    const given = isAutowired ? undefined : yield* this.arguments(bean, instantiation, parameterTypes, self);
    const definition: BeanDefinition = {
      ...instantiation,
      ...(given && { inject: given.inject }),
      ...(aliases && { aliases }),
      properties,
      scope: self.scope,
      lazyInit: owner ? true : (flag(element, 'lazy-init') ?? defaults.lazyInit),
      primary: flag(element, 'primary'),
      autowireCandidate: flag(element, 'autowire-candidate'),
      qualifiers: element.children
        .filter((child) => child.name === 'qualifier')
        .map((child) => required(child, 'value')),
      dependsOn: listOf(attribute('depends-on')),
      initMethod: attribute('init-method'),
      destroyMethod: isInferred ? undefined : attribute('destroy-method'),
      source: element.place,
    };
    // A default method is called only on a class that has it.
    const destroy = isInferred || defaults.destroy === INFERRED ? 'close' : defaults.destroy;
    const callbacksOf: Completion['callbacksOf'] = ({ initMethod, destroyMethod }, type) => ({
      initMethod: initMethod ?? (defaults.init && hasMethod(type, defaults.init) ? defaults.init : undefined),
      destroyMethod: destroyMethod ?? (destroy && hasMethod(type, destroy) ? destroy : undefined),
    });
    const completion = { argumentsOf: given?.argumentsOf, callbacksOf };
    this.registry.add({ name, definition, isExplicit: true, isInner: owner !== undefined, completion });
    return definition;
  }

  private attributeOf({ attributes, element }: MergedBean, key: string): string | undefined {
    const text = attributes.get(key);
    return text && resolved(text, element, this.setup);
  }

  /** Finds the bean's constructor or factory, and the emitted types of its parameters. */
  private *instantiation(bean: MergedBean): Task<[BeanDefinition, readonly unknown[]]> {
    const [className, factoryBean, name] = ['class', 'factory-bean', 'factory-method'].map((key) =>
      this.attributeOf(bean, key),
    );
    if (factoryBean ? !name : !className) {
      throw xmlError(
        bean.element,
        '<bean> needs a "class", a "factory-bean" with its "factory-method", or abstract="true".',
      );
    }
    const owner = factoryBean ? this.topLevel(factoryBean) : undefined;
    const ownerBean = owner && mergeBean(owner, this.topLevel);
    const holderName = factoryBean
      ? ownerBean && !ownerBean.attributes.has('factory-method') && this.attributeOf(ownerBean, 'class')
      : className;
    const type = holderName ? yield* this.classes.load(holderName, owner ?? bean.element) : undefined;
    if (!name) {
      const { provides, inject, settings, order, priority } = draftClass(type!).definition;
      return [{ type, provides, inject, settings, order, priority }, parameterTypesOf(type)];
    }

    const holder = (factoryBean ? type?.prototype : type) as Record<string, unknown> | undefined;
    if (!factoryBean && typeof holder?.[name] !== 'function') {
      throw xmlError(bean.element, `${type!.name} has no static method ${name}().`, 'INVALID_VALUE');
    }
    const result = inheritedEmitted('returntype', holder, name);
    const definition: BeanDefinition = {
      type: isSpecificClass(result) ? result : undefined,
      factoryBean,
      factory(this: unknown, ...args: unknown[]): unknown {
        return callMethod(factoryBean ? this : type, { name }, args);
      },
    };
    return [definition, parameterTypesOf(holder, name)];
  }

  private *arguments(
    bean: MergedBean,
    { type, factory }: BeanDefinition,
    parameterTypes: readonly unknown[],
    owner: Owner,
  ): Task<Required<Pick<BeanDefinition, 'inject'> & Pick<Completion, 'argumentsOf'>>> {
    const args: GivenArgument[] = [];
    for (const [index, arg] of inParameterOrder(bean.args, parameterTypes).entries()) {
      const { at, value: element } = arg;
      const ownType = textTypeOf(element, element, 'type') ?? textTypeOf(element, at, 'type');
      const key = yield* this.injectable(element, owner, ownType ?? (parameterTypes[index] as ValueType));
      args.push({
        key,
        kind: kindOf(element),
        isPlaced: isPlaced(arg, parameterTypes[index]),
        source: at.place,
        keyFor: (other) =>
          element.name === 'value' ? value(element.text, ownType ?? (other as ValueType)) : key,
      });
    }
    const inject = args.map(({ key }) => key);
    if (args.length === 0 || parameterTypes.length === 0)
      return { inject, argumentsOf: ({ definition }) => definition.inject };
    // Nothing fills a parameter of a factory method that is left out, so no argument moves past the last.
    const parameters = factory
      ? args.map((_, index) => ({ type: parameterTypes[index], wrapsKey: false }))
      : parametersOf(type!, Math.max(args.length, parameterTypes.length));
    const { warnings } = this.setup;
    return {
      inject,
      argumentsOf: (planned) => new ArgumentPlaces(planned, args, parameters, warnings).keys(),
    };
  }

  private *injectable(element: Element, owner: Owner, textType?: ValueType): Task<Injectable> {
    checkExpressions(element, this.setup.warnings);
    switch (element.name) {
      case 'value':
        return value(element.text, (textTypeOf(element, element, 'type') ?? textType)!);
      case 'prop':
        return composite([value(required(element, 'key')), value(element.text.trim())], (pair) => pair);
      case 'null':
        return composite([], () => null);
      case 'ref':
        return resolved(required(element, 'bean'), element, this.setup);
      case 'idref': {
        const name = resolved(required(element, 'bean'), element, this.setup);
        // Asking for a provider makes the plan check the name, without creating the bean.
        return composite([provider(name)], () => name);
      }
      case 'bean': {
        const name = `${owner.name} (inner bean)`;
        const definition = yield* this.register(name, element, owner.defaults, { owner });
        return reference(definition, true);
      }
      default:
        return yield* this.collection(element, owner);
    }
  }

  private *collection(element: Element, owner: Owner): Task<Injectable> {
    const parts: Injectable[] = [];
    const itemType = (item: Element): ValueType | undefined => textTypeOf(item, element, 'value-type');
    for (const child of element.children) {
      if (child.name !== 'entry') parts.push(yield* this.injectable(child, owner, itemType(child)));
      else {
        const [key, item] = entryOf(child);
        const pair = [
          yield* this.injectable(key, owner, textTypeOf(key, element, 'key-type')),
          yield* this.injectable(item, owner, textTypeOf(item, child, 'value-type') ?? itemType(item)),
        ];
        parts.push(composite(pair, (values) => values));
      }
    }
    return composite(parts, (items) => {
      if (element.name === 'set') return new Set(items);
      if (element.name === 'map') return new Map(items as [unknown, unknown][]);
      return element.name === 'props' ? Object.fromEntries(items as [string, string][]) : items;
    });
  }
}

function parameterTypesOf(holder: object | undefined, method?: string): readonly unknown[] {
  return (inheritedEmitted('paramtypes', holder, method) as unknown[] | undefined) ?? [];
}
