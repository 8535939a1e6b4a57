import { isMap } from 'node:util/types';
import { HaricotError } from '@haricot/core-io';
import { settle, type Task } from '@haricot/core-io/internal';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Branch } from '../settings/branches';
import { looksSecret, quoteKey, quotesSecret } from '../settings/secrets';
import { invalidValue, readBoolean, readNumber, type ValueType } from '../sources/conversion';
import type { LayeredEnvironment } from '../sources/layered-environment';
import { missingSetting } from '../sources/placeholders';
import { Binder } from './binder';
import { entriesOf, examplesOf, groupLike, isGroup, isPlain, type Data } from './fields';
import type { Slot } from './slot';
import { addDeclaredNames, jsonSchemaOf, type JsonSchema } from './json-schema';

type Issue = StandardSchemaV1.Issue;

/** Maps the `expected` field of an issue, as zod, valibot and ArkType spell it, to a type. */
const EXPECTED = new Map<string, ValueType>([
  ['string', String],
  ['number', Number],
  ['int', Number],
  ['boolean', Boolean],
  ['bigint', BigInt],
  ['date', Date],
  ['url', URL],
  ['array', Array],
  ['tuple', Array],
  ['object', Object],
  ['record', Object],
]);

/** Joi and Yup name the type in their message only. They convert the other types themselves. */
const WANTS_LIST = /must be an? `?array\b/;

/**
 * A Standard Schema can't be asked for its fields or their types, only run. So it runs several times:
 * on watched objects, which show the names that it wants, and on text, where its complaints show the types.
 */
export class SchemaBinding {
  private jsonSchema?: JsonSchema;

  constructor(
    private readonly environment: LayeredEnvironment,
    private readonly schema: StandardSchemaV1,
    private readonly root: Slot,
    private readonly branches: readonly Branch[],
    private readonly instance: Data,
  ) {}

  /** Validates until nothing more is learned. The loop ends because each slot's type is chosen at most once. */
  *run(): Task<{ values: Map<string, unknown>; errors: HaricotError[] }> {
    for (;;) {
      while (yield* this.learnNames());
      const { values, input } = this.read();
      const result = yield* this.validate(input);
      if (result.issues) {
        if (result.issues.filter((issue) => this.learnType(issue)).length > 0) continue;
        return { values, errors: this.errorsOf(result.issues, input) };
      }
      if (correctCoercion(this.root, result.value)) continue;
      for (const [name, value] of isGroup(result.value) ? entriesOf(result.value) : []) {
        values.set(name, keepingClass(input[name], value));
      }
      return { values, errors: faultsLeftIn(this.root, result.value) };
    }
  }

  private read(onLearned?: () => void): { values: Map<string, unknown>; input: Data } {
    for (const slot of this.root.all()) slot.value = slot.fault = undefined;
    const binder = new Binder(this.environment, true, onLearned);
    const values = binder.fieldsOf(this.root, this.branches, this.instance);
    const defaults = [...examplesOf(this.instance)].filter(([, value]) => value !== undefined);
    return { values, input: Object.fromEntries([...defaults, ...values]) };
  }

  private *learnNames(): Task<boolean> {
    let hasLearned = false;
    const onLearned = (): void => void (hasLearned = true);
    try {
      const { input } = this.read(onLearned);
      const { issues = [] } = yield* this.validate(this.root.watch(input, onLearned));
      for (const issue of issues) if (this.learnMissingName(issue, input)) onLearned();
    } catch {
      // A trial's input is incomplete, and zod answers with a promise when a function in the schema throws on it.
      // If the schema throws or waits on the real input too, that is reported.
    }
    if (hasLearned || !this.root.all().some((slot) => slot.isEnumerated)) return hasLearned;
    return addDeclaredNames(this.root, (this.jsonSchema ??= jsonSchemaOf(this.schema)));
  }

  /** A schema that works on a copy of a group cannot be watched, but it complains of what it misses. */
  private learnMissingName(issue: Issue, input: Data): boolean {
    const path = pathOf(issue);
    if (path.reduce<unknown>(valueAt, input) !== undefined) return false;
    const name = path.pop()!;
    const group = path.reduce<Slot | undefined>((slot, step) => slot?.children.get(step), this.root);
    return group !== undefined && group.isEnumerated && group.addSchemaName(name);
  }

  private validate(input: Data): Task<StandardSchemaV1.Result<unknown>> {
    const standard = this.schema['~standard'];
    const orThrew = standard.vendor === 'zod' ? ', or a function in it threw' : '';
    const reason = `The schema for the settings under ${quoteKey(this.root.key)} is asynchronous${orThrew}.`;
    // Joi would stop at its first complaint, and hide the other names and mistakes.
    const options = standard.vendor === 'joi' ? { libraryOptions: { abortEarly: false } } : undefined;
    return settle(reason, standard.validate(input, options));
  }

  private learnType(issue: Issue): boolean {
    const slot = this.slotOf(issue);
    if (!slot.value || slot.type) return false;
    const { expected } = issue as { expected?: unknown };
    slot.type = EXPECTED.get(String(expected).toLowerCase().replace(/^an? /, ''));
    if (!slot.type && WANTS_LIST.test(issue.message)) slot.type = Array;
    if (slot.type) return true;
    // A union or a literal names no type. Text that spells a number or a boolean gets one try as that.
    const text = slot.value.text.trim();
    if (readNumber(text) !== undefined) slot.type = Number;
    else if (readBoolean(text) !== undefined) slot.type = Boolean;
    if (slot.type) slot.issueMessage = issue.message;
    return slot.type !== undefined;
  }

  private slotOf(issue: Issue): Slot {
    return pathOf(issue).reduce((slot, name) => slot.child(name), this.root);
  }

  private errorsOf(issues: readonly Issue[], input: Data): HaricotError[] {
    const errors = new Map<Slot, HaricotError>();
    for (const slot of this.root.all()) {
      if (slot.fault && (slot.type || !slot.value)) errors.set(slot, slot.fault);
    }
    for (const issue of issues) {
      // A complaint about a part of what the schema made of a text is one about that text.
      const slot = pathOf(issue).reduce(
        (parent, name) => (parent.value && !parent.children.get(name)?.value ? parent : parent.child(name)),
        this.root,
      );
      if (!errors.has(slot)) errors.set(slot, slot.fault ?? this.errorOf(issue, slot, input));
    }
    return [...errors.values()];
  }

  private errorOf(issue: Issue, slot: Slot, input: Data): HaricotError {
    const given = pathOf(issue).reduce<unknown>(valueAt, input);
    if (given === undefined && !slot.value) return missingSetting(slot.key, this.environment);
    // A rule on a group may quote any of its members, and a secret may be the class's default.
    const secrets = slot.value ? slot.secrets() : this.root.secrets();
    if (typeof given === 'string' && looksSecret(slot.key)) secrets.push(given);
    const isWrongGuess = (issue as { expected?: unknown }).expected === 'string';
    const issueMessage = isWrongGuess ? (slot.issueMessage ?? issue.message) : issue.message;
    const reason = secrets.some((secret) => quotesSecret(issueMessage, secret))
      ? 'The schema refuses it. The reason may quote a secret, and is left out.'
      : `The schema says: ${issueMessage}`;
    if (slot.value) return invalidValue(slot.value, 'is not valid', reason);
    const headline =
      typeof given === 'object'
        ? `the settings under ${quoteKey(slot.key)} are not valid`
        : `the default of the setting ${quoteKey(slot.key)} is not valid`;
    return new HaricotError('INVALID_VALUE', `${headline}\n${reason}`);
  }
}

function pathOf(issue: Issue): string[] {
  return (issue.path ?? []).map((step) => String(typeof step === 'object' ? step.key : step));
}

function valueAt(holder: unknown, name: string): unknown {
  return isMap(holder) ? holder.get(name) : (holder as Data | null | undefined)?.[name];
}

/** JavaScript's coercion, which `z.coerce` uses, makes "false" true and "" zero. Such slots get a strict type. */
function correctCoercion(slot: Slot, output: unknown): boolean {
  const text = slot.type ? undefined : slot.value?.text.trim();
  if (text !== undefined && output === true && readBoolean(text) === false) slot.type = Boolean;
  else if (text === '' && output === 0) slot.type = Number;
  else {
    const below = Array.from(slot.children, ([name, child]) => correctCoercion(child, valueAt(output, name)));
    return below.includes(true);
  }
  return true;
}

/** Text that did not convert is forgiven only if the schema made something else of it. */
function faultsLeftIn(slot: Slot, output: unknown): HaricotError[] {
  const isForgiven = slot.value && !slot.type && output !== undefined && output !== slot.value.text;
  const own = slot.fault && !isForgiven ? [slot.fault] : [];
  return [
    ...own,
    ...[...slot.children].flatMap(([name, child]) => faultsLeftIn(child, valueAt(output, name))),
  ];
}

/** A schema gives plain objects, but a field that holds an instance keeps its class and its other fields. */
function keepingClass(input: unknown, output: unknown): unknown {
  if (Array.isArray(input) && Array.isArray(output) && input.length === output.length) {
    return output.map((item, index) => keepingClass(input[index], item));
  }
  if (!isGroup(input) || !isGroup(output) || !isPlain(output)) return output;
  const members = entriesOf(output).map(
    ([name, value]) => [name, keepingClass(valueAt(input, name), value)] as const,
  );
  return groupLike(input, isPlain(input) ? members : [...entriesOf(input), ...members]);
}
