import { isMap, isSet } from 'node:util/types';
import { HaricotError } from '@haricot/core-io';
import { isTypo } from '@haricot/core-io/internal';
import type { Branch } from '../settings/branches';
import { convertResolved, invalidValue, itemsOf, readBoolean, readNumber } from '../sources/conversion';
import * as fields from './fields';
import type { Data } from './fields';
import { tooDeep } from '../formats/tree';
import { camelCase, isIndex, joinKey, kebabCase, relaxed } from '../settings/key-names';
import type { LayeredEnvironment } from '../sources/layered-environment';
import { resolveSetting, type Resolved } from '../sources/placeholders';
import { quoteKey } from '../settings/secrets';
import { MAX_DEPTH } from '../settings/setting';
import type { Slot } from './slot';
import { exampleFor, keyInVariable } from './written-settings';
import { gapInList } from '../sources/sources';

/** Limits the depth at which a source that lists no keys is asked, since a recursive schema or default has no end. */
const MAX_GUESSED_DEPTH = 6;

interface BindTarget {
  readonly slot: Slot;
  /** What each source holds at the slot's key, from the strongest source to the weakest. */
  readonly branches: readonly Branch[];
  /** A value of the wanted type, if the class shows one. */
  readonly example: unknown;
  /** Whether the example's own values are defaults. A default list's first item only shows types. */
  readonly keepsDefaults: boolean;
}

/** Reads the settings under a prefix once. `undefined` means "not set", and errors are recorded on the slots. */
export class Binder {
  constructor(
    private readonly environment: LayeredEnvironment,
    private readonly hasSchema: boolean,
    /** This is set for a trial reading, and is called when the schema is seen to read something new. */
    private readonly onLearned?: () => void,
  ) {}

  /** Returns the values that are set, by field name. */
  fieldsOf(slot: Slot, branches: readonly Branch[], instance: Data): Map<string, unknown> {
    return this.members({ slot, branches, example: instance, keepsDefaults: true });
  }

  private read(given: BindTarget): unknown {
    if (given.branches.length === 0 || isLeftEmpty(given)) return undefined;
    const target = { ...given, example: exampleFor(given.slot.written, given.example) };
    if (target.slot.depth > MAX_GUESSED_DEPTH && !target.branches.some(hasContent)) return undefined;
    return this.attempt(target.slot, () => {
      if (target.slot.depth > MAX_DEPTH) throw tooDeep(`the setting ${quoteKey(target.slot.key)}`);
      const kind = kindOf(target);
      if (kind === 'list') return this.list(target);
      return kind === 'group' ? this.group(target) : this.single(target);
    });
  }

  private attempt(slot: Slot, read: () => unknown): unknown {
    slot.fault = undefined;
    try {
      return read();
    } catch (error) {
      if (!(error instanceof HaricotError)) throw error;
      slot.fault = error;
      // The schema may know how to read text that the default's type does not, such as "5s".
      return this.hasSchema ? slot.value?.text : undefined;
    }
  }

  private single({ slot, branches, example }: BindTarget): unknown {
    const setting = branches.find((branch) => branch.setting)?.setting;
    if (setting) {
      return this.convert(slot, resolveSetting(setting, this.environment), example, setting.native);
    }
    const nested = branches.find((branch) => !branch.isAmbiguous);
    if (!nested) return undefined;
    const lines = [`the setting ${quoteKey(slot.key)} is a list or has keys below it`];
    throw new HaricotError(
      'INVALID_VALUE',
      [...lines, `It is set in ${originIn(nested)}`, 'Give it one value.'].join('\n'),
    );
  }

  private convert(slot: Slot, value: Resolved, example: unknown, native?: unknown): unknown {
    slot.value = value;
    if (
      slot.type === Array ||
      (!slot.type && (fields.isList(example) || (example === undefined && value.items)))
    ) {
      const [first] = fields.isList(example) ? example : [];
      const items = itemsOf(value).map((item, index) => {
        const child = slot.child(String(index));
        return this.attempt(child, () => this.convert(child, item, exampleFor(child.written, first)));
      });
      return isSet(example) ? new Set(items) : items;
    }
    const type = slot.type ?? fields.scalarTypeOf(example);
    if (type) return convertResolved(value, type, this.environment.resolver);
    if (fields.isGroup(example) || isWrittenGroup(slot)) throw needsKeys(value);
    if (typeof native === 'object') return Array.isArray(native) ? [] : {};
    if (this.hasSchema) return value.text;
    // Nothing names the type. The text "false" would count as true.
    if (native === undefined && /^(true|false)$/i.test(value.text)) return value.text.length === 4;
    if (typeof (native ?? '') !== 'string') return native;
    const text = value.text.trim();
    slot.isUnconverted =
      slot.written.isUnknown === true && (readNumber(text) ?? readBoolean(text)) !== undefined;
    return value.text;
  }

  /** A list comes whole from the strongest source that has it. */
  private list(target: BindTarget): unknown {
    const { slot, example } = target;
    const branch = target.branches.find((each) => each.setting ?? indexesOf(each).length > 0);
    if (!branch || branch.setting) return this.single(target);
    const [first] = fields.isList(example) ? example : [];
    const items = indexesOf(branch).map((name, index) => {
      const branches = branch.children(name, true);
      if (name !== String(index)) throw gapInList(slot.key, index, originIn(branches[0]!));
      return this.read({ slot: slot.child(name), branches, example: first, keepsDefaults: false });
    });
    return isSet(example) ? new Set(items) : items;
  }

  private group(target: BindTarget): unknown {
    const { slot, branches, keepsDefaults } = target;
    const example = fields.isGroup(target.example) ? target.example : undefined;
    const values = this.members(target);
    if (values.size === 0) {
      const setting = branches.find((branch) => branch.setting)?.setting;
      if (setting?.text) throw needsKeys(resolveSetting(setting, this.environment));
      if (!this.onLearned && !setting && branches.every((branch) => branch.isAmbiguous)) return undefined;
    }
    const defaults = example && keepsDefaults ? fields.entriesOf(example) : [];
    const group = fields.groupLike(example, [...defaults, ...values]);
    return this.onLearned && !isMap(group) ? slot.watch(group, this.onLearned) : group;
  }

  private members({ slot, branches, example: given, keepsDefaults }: BindTarget): Map<string, unknown> {
    const example = fields.isGroup(given) ? given : undefined;
    const known = example ? fields.examplesOf(example) : new Map<string, unknown>();
    const { fields: written, rest } = slot.written;
    for (const name of written?.keys() ?? []) if (!known.has(name)) known.set(name, undefined);
    const isInstance = example !== undefined && !isMap(example) && !fields.isPlain(example);
    const values = new Map<string, unknown>();
    const bind = (name: string, exact: boolean, field = name): void => {
      if (isInstance && !fields.isAssignable(example, field)) return;
      const below = branches.flatMap((branch) => branch.children(name, exact));
      // The emitted type is constructed only for a field that is set, since an injected field's type must not be.
      const needsType = isInstance && !written?.get(field)?.value && below.some(hasContent);
      const value = this.read({
        slot: slot.child(field),
        branches: below,
        example: known.get(field) ?? (needsType ? fields.emittedExample(example, field) : undefined),
        keepsDefaults,
      });
      if (value !== undefined) values.set(field, value);
    };

    const named = (slot.fieldNames = new Set([...known.keys(), ...slot.schemaNames]));
    for (const name of named) bind(name, false);
    const hasFields = this.hasSchema ? slot.schemaNames.size > 0 && !slot.isEnumerated : isInstance;

    // A key that neither the class nor the schema names is still bound in a map, or where fields may be erased.
    const isClosed =
      this.hasSchema && slot.schemaNames.size > 0
        ? !slot.isEnumerated
        : isInstance && fields.showsAllFields(example);
    if (hasFields && !this.onLearned) this.noteUsage(slot, branches, [...named], isClosed);
    if (isClosed && !slot.isEnumerated) return values;
    const keepsSpelling = this.hasSchema || (example !== undefined && !isInstance && keepsDefaults);
    const taken = new Set([...named].map(relaxed));
    const add = (name: string): void => bind(name, keepsSpelling, keepsSpelling ? name : camelCase(name));
    const spelled = namesIn(branches, false).filter((name) => !taken.has(relaxed(name)));
    for (const name of spelled) if (keepsSpelling || !values.has(camelCase(name))) add(name);

    const takesVariables = this.hasSchema
      ? slot.isEnumerated && slot.schemaNames.size === 0
      : isInstance || rest !== undefined || (example ? known.size === 0 : slot.key.endsWith(']'));
    if (!takesVariables) return values;
    for (const name of spelled) taken.add(relaxed(name));
    const groups = [...values].flatMap(([name, value]) => (typeof value === 'object' ? [relaxed(name)] : []));
    for (const name of namesIn(branches, true)) {
      if (rest) {
        const key = slot.belongsToSibling(name) ? undefined : keyInVariable(name, rest);
        if (key !== undefined && !taken.has(relaxed(key))) add(key);
      } else if (!taken.has(relaxed(name)) && !groups.some((group) => relaxed(name).startsWith(group)))
        add(name);
    }
    return values;
  }

  /** Records a group's fields, and the keys that look like typos of them. Variables are too ambiguous to judge. */
  private noteUsage(
    slot: Slot,
    branches: readonly Branch[],
    names: readonly string[],
    isClosed: boolean,
  ): void {
    const { usage } = this.environment;
    for (const name of names) usage.noteKey(joinKey(slot.key, name));
    const taken = new Set(names.map(relaxed));
    for (const branch of branches.filter(({ isAmbiguous }) => !isAmbiguous)) {
      for (const name of branch.names().filter((each) => !taken.has(relaxed(each)))) {
        const field = names.find((each) => isTypo(relaxed(name), relaxed(each)));
        // A source that sets both the key and the field has made no typo.
        if (field === undefined || branch.children(field, false).length > 0) continue;
        // Where the compiler has erased fields, `hosts` may well be one beside `host`.
        if (!isClosed && relaxed(name).replace(/s$/, '') === relaxed(field).replace(/s$/, '')) continue;
        const [key, meant] = [joinKey(slot.key, name), joinKey(slot.key, kebabCase(field))];
        usage.nearMisses.push({ key, meant, origin: originIn(branch.children(name, true)[0]!) });
      }
    }
  }
}

function kindOf({ slot, branches, example }: BindTarget): 'single' | 'list' | 'group' {
  if (slot.type) return slot.type === Object ? 'group' : slot.type === Array ? 'list' : 'single';
  if (fields.isList(example)) return 'list';
  if (fields.isGroup(example) || isWrittenGroup(slot) || slot.schemaNames.size > 0) return 'group';
  if (fields.scalarTypeOf(example)) return 'single';
  // Nothing names the type, so the strongest source that shows a clear shape decides.
  for (const branch of branches) {
    const names = branch.names();
    if (branch.setting?.text) return 'single';
    // A map's keys may be numbers too, such as status codes.
    if (names.includes('0') && names.every(isIndex)) return 'list';
    if (names.length > 0 && !branch.isAmbiguous) return 'group';
    if (branch.setting && (Array.isArray(branch.setting.native) || namesIn(branches, false).length === 0))
      return 'single';
  }
  return 'group';
}

/** Whether an empty value or `null` means "not set". It does for a group or a nested value with no default. */
function isLeftEmpty({ slot, branches, example }: BindTarget): boolean {
  const { setting } = branches[0]!;
  if (example !== undefined || setting?.text !== '' || setting.native !== undefined) return false;
  if (isWrittenGroup(slot)) return !branches.some((branch) => branch.names().length > 0);
  return slot.depth > 1 && typeof slot.written.value === 'function' && slot.written.value !== String;
}

const isWrittenGroup = ({ written }: Slot): boolean => (written.fields ?? written.rest) !== undefined;

function hasContent(branch: Branch): boolean {
  return branch.setting !== undefined || branch.names().length > 0;
}

function namesIn(branches: readonly Branch[], ambiguous: boolean): string[] {
  return [...new Set(branches.flatMap((branch) => (branch.isAmbiguous === ambiguous ? branch.names() : [])))];
}

function indexesOf(branch: Branch): string[] {
  return branch
    .names()
    .filter(isIndex)
    .sort((a, b) => Number(a) - Number(b));
}

/** Finds where the first value at or below the branch is set. */
function originIn(branch: Branch): string | undefined {
  let current: Branch | undefined = branch;
  while (current && !current.setting) current = current.children(current.names()[0] ?? '', true)[0];
  return current?.setting?.origin;
}

function needsKeys(value: Resolved): HaricotError {
  return invalidValue(value, 'is one value, not a group of settings', 'Set the keys below it.');
}
