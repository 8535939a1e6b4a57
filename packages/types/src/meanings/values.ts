import { attempt, Unresolved, unlessUnresolved } from '../modules/unresolved';
import type { NameResolver } from '../names/names';
import {
  declarationsOf,
  plainName,
  type ResolvedSymbol,
  type ScopedDeclaration,
  type Scope,
} from '../names/scope';
import type { FunctionSignature, TypeSyntax, ValueSyntax } from '../outlines/outline';
import { failed, intersectionOf, isNamed, nameless, simple, type ResolvedType } from './resolved-type';
import { siteOf, typeParametersOf, type TypeSite } from './site';

/** What {@link ValueResolver} needs of the type resolver, which in turn needs it for `typeof`. */
interface TypeReader {
  resolveType(syntax: TypeSyntax, site: TypeSite): ResolvedType;
  argumentsOf(syntax: readonly TypeSyntax[], site: TypeSite): ResolvedType[];
  instantiate(symbol: ResolvedSymbol, written: readonly ResolvedType[]): ResolvedType;
}

/** One call of a function. */
interface MixinCall {
  readonly signature: FunctionSignature;
  readonly syntax: ValueSyntax & { kind: 'call' };
  readonly caller: TypeSite;
}

/** What an expression evaluates to, as far as its syntax shows. */
type ResolvedValue =
  | { kind: 'class'; symbol: ResolvedSymbol; typeArgs: ResolvedType[] }
  | { kind: 'function'; scope: Scope }
  | { kind: 'typed'; type: ResolvedType }
  | { kind: 'result'; value: ResolvedValue; type?: ResolvedType };

const MOST_STEPS = 100;
const FIX = 'Give the mixin a return type, or extend a class by its name.';

/** Resolves expressions to classes. It follows constants, and simulates the calls of mixins. */
export class ValueResolver {
  private readonly calls = new WeakMap<Scope, MixinCall>();
  private steps = 0;

  constructor(
    private readonly names: NameResolver,
    private readonly types: TypeReader,
  ) {}

  /**
   * Gives the instance types of a class expression. With `isInferred`, omitted type arguments are unknown, not
   * defaults.
   */
  instancesOf(syntax: ValueSyntax, site: TypeSite, isInferred = false): ResolvedType[] {
    const read = attempt(() =>
      this.step(() => this.instancesOfValue(this.valueOf(syntax, site), isInferred)),
    );
    const instances = read instanceof Unresolved ? [failed(read)] : read;
    if (syntax.kind !== 'name' || instances.some((each) => isNamed(each) || each.intersection))
      return instances;
    // A constant and a type of one name stand for a class, as a generated client does.
    const type = unlessUnresolved(() => {
      const symbol = this.names.resolve(site.scope, syntax.link, 'value');
      const isType = declarationsOf(symbol, 'alias', 'interface').length > 0;
      return isType && this.types.instantiate(symbol, this.types.argumentsOf(syntax.typeArgs, site));
    });
    return type && !type.failure ? [type] : instances;
  }

  /** Names `typeof a.b` by the value or the module that `a` is, and by the members that follow. */
  queryOf(syntax: ValueSyntax, { scope }: TypeSite): ResolvedType | undefined {
    if (syntax.kind !== 'name' || syntax.typeArgs.length > 0) return undefined;
    const { from, names } = syntax.link;
    const { followedImports, files } = this.names.trace;
    for (let length = Math.min(1, names.length); length <= names.length; length++) {
      const before = followedImports.length;
      const symbol = unlessUnresolved(() =>
        this.names.resolve(scope, { from, names: names.slice(0, length) }, 'value'),
      );
      const members = names.slice(length).map((name) => simple(`="${name}"`));
      if (symbol) return simple('~typeof', [simple(symbol.id), ...members]);
      const whole = followedImports.slice(before).find((each) => each.names.length === 0)?.module[0];
      if (!whole || members.length > 0) continue;
      files.add(whole.file);
      return simple('~typeof', [simple(`${whole.prefix}*`)]);
    }
    return undefined;
  }

  /** Gives the type of a constant or of a call, if it is written or is plainly that of a `new` instance. */
  outcomeOf(syntax: ValueSyntax, site: TypeSite): ResolvedType | undefined {
    return unlessUnresolved(() =>
      this.step(() => {
        if (syntax.kind === 'other' && syntax.isLiteral) return nameless('fresh');
        if (syntax.kind === 'other')
          return syntax.constructs && this.instancesOf(syntax.constructs, site, true)[0];
        const name = syntax.kind === 'call' ? syntax.callee : syntax;
        if (name.kind !== 'name') return undefined;
        const symbol = this.names.resolve(site.scope, name.link, 'value');
        const [only, overload] = declarationsOf(symbol, 'value');
        if (!only || overload) return undefined;
        const callee = syntax.kind === 'call' ? this.valueOfSymbol(symbol) : undefined;
        if (callee && callee.kind !== 'function') return undefined;
        const { scope } = callee ?? only;
        const { returns, result } = scope.block.signature ?? {};
        const { type, value } = callee ? { type: returns, value: result } : only.declaration;
        return type ? this.types.resolveType(type, { scope }) : value && this.outcomeOf(value, { scope });
      }),
    );
  }

  /** Whether a mixin made the class, so that its id is that of other classes too. */
  isMixedIn({ symbol }: ResolvedType): boolean {
    let scope = symbol?.declarations[0]?.scope;
    while (scope && !this.calls.has(scope)) scope = scope.parent;
    return scope !== undefined;
  }

  /**
   * Gives a call's argument for a type parameter: the written one, or one inferred from `base: T` or `base: Class<T>`.
   */
  typeArgumentFor({ declaration: { name }, scope }: ScopedDeclaration): ResolvedType | undefined {
    const call = this.calls.get(scope);
    if (!call) return undefined;
    const { signature, syntax, caller } = call;
    const written = syntax.typeArgs[signature.typeParameters.indexOf(name)];
    const isIt = (type?: TypeSyntax): boolean => type?.kind === 'name' && type.link.names.join() === name;
    for (const [i, { type }] of signature.parameters.entries()) {
      const argument = syntax.args[i];
      if (!argument) break;
      const instances = (): ResolvedType[] => this.instancesOf(argument, caller);
      if (isIt(type))
        return { ...(written ? this.types.resolveType(written, caller) : nameless('computed')), instances };
      if (!written && isIt(type && this.constructedBy(type, scope))) return intersectionOf(instances());
    }
    return written && this.types.resolveType(written, caller);
  }

  /** The `T` of `new () => T` or `Class<T>`. */
  private constructedBy(type: TypeSyntax, scope: Scope): TypeSyntax | undefined {
    if (type.kind === 'nameless') return type.constructs;
    if (type.kind !== 'name' || type.args.length !== 1) return undefined;
    const marker: TypeSyntax = { kind: 'keyword', id: '$' };
    const instances = this.instancesOfType(this.types.resolveType({ ...type, args: [marker] }, { scope }));
    return instances[0]?.id === '$' ? type.args[0] : undefined;
  }

  private valueOf(syntax: ValueSyntax, site: TypeSite): ResolvedValue {
    return this.step((): ResolvedValue => {
      if (syntax.kind === 'call') return this.call(syntax, site);
      if (syntax.kind === 'name') {
        const symbol = this.names.resolve(site.scope, syntax.link, 'value');
        const value = this.valueOfSymbol(symbol);
        const typeArgs = this.types.argumentsOf(syntax.typeArgs, site);
        return value.kind === 'class' && typeArgs.length > 0 ? { ...value, typeArgs } : value;
      }
      const scope =
        syntax.kind === 'block' && site.scope.blocks.find(({ block }) => block.label === syntax.label);
      if (!scope)
        throw new Unresolved(`an expression in ${site.scope.file.name} cannot be followed to a class`, FIX);
      if (scope.block.signature) return { kind: 'function', scope };
      return { kind: 'class', symbol: [...scope.symbols.values()][0]!, typeArgs: [] };
    });
  }

  private valueOfSymbol(symbol: ResolvedSymbol): ResolvedValue {
    const values = declarationsOf(symbol, 'value');
    // If a function is overloaded, its implementation comes last.
    const scoped = values.at(-1);
    if (!scoped || declarationsOf(symbol, 'class').length > 0) return { kind: 'class', symbol, typeArgs: [] };
    const { declaration, scope } = scoped;
    const call = this.calls.get(scope);
    const argument =
      call?.syntax.args[call.signature.parameters.findIndex(({ name }) => name === declaration.name)];
    if (argument) return this.valueOf(argument, call.caller);
    const isOverloaded = values.length > 1 && scope.isAmbient && declaration.value;
    if (declaration.value && !isOverloaded && (declaration.value.kind !== 'other' || !declaration.type)) {
      return this.valueOf(declaration.value, { scope });
    }
    if (declaration.type) return { kind: 'typed', type: this.types.resolveType(declaration.type, { scope }) };
    throw new Unresolved(
      `the value of ${declaration.name} in ${scope.file.name} is known only at run time`,
      FIX,
    );
  }

  private call(syntax: MixinCall['syntax'], caller: TypeSite): ResolvedValue {
    let callee = this.valueOf(syntax.callee, caller);
    while (callee.kind === 'result') callee = callee.value;
    const name = syntax.callee.kind === 'name' ? syntax.callee.link.names.join('.') : 'a function';
    const unreadable = new Unresolved(
      `what ${name} returns in ${caller.scope.file.name} cannot be read`,
      FIX,
    );
    if (callee.kind !== 'function') throw unreadable;
    const scope = callee.scope.copy();
    const signature = scope.block.signature!;
    this.calls.set(scope, { signature, syntax, caller });
    const type = signature.returns && this.types.resolveType(signature.returns, { scope });
    try {
      if (!signature.result) throw unreadable;
      return { kind: 'result', value: this.valueOf(signature.result, { scope }), type };
    } catch (error) {
      if (type && error instanceof Unresolved) return { kind: 'typed', type };
      throw error;
    }
  }

  private instancesOfValue(value: ResolvedValue, isInferred: boolean): ResolvedType[] {
    switch (value.kind) {
      case 'class': {
        const { symbol, typeArgs } = value;
        const unknown = isInferred && typeArgs.length === 0 ? typeParametersOf(symbol) : [];
        const args = [...typeArgs, ...unknown.map(() => nameless('computed'))];
        return [{ ...this.types.instantiate(symbol, args), isConstructed: true }];
      }
      case 'typed':
        return this.instancesOfType(value.type);
      case 'result': {
        // The class itself was read, so a return type can only add to it.
        const promised = value.type ? this.instancesOfType(value.type) : [];
        const added = promised.filter(({ id, intersection }) => id !== '?' || intersection);
        return [...this.instancesOfValue(value.value, isInferred), ...added];
      }
      case 'function':
        throw new Unresolved(`a function in ${value.scope.file.name} is used as a class`, 'Declare a class.');
    }
  }

  private instancesOfType(type: ResolvedType): ResolvedType[] {
    if (type.failure) return [type];
    if (type.instances) return type.instances();
    if (type.body) return this.instancesOfType(type.body);
    if (type.intersection) {
      // Members that hold only statics add nothing.
      const constructors = type.intersection.filter((each) => each.how !== 'fresh' || each.instances);
      return constructors.flatMap((each) => this.instancesOfType(each));
    }
    const scoped = declarationsOf(type.symbol, 'interface').find(({ declaration }) => declaration.constructs);
    if (scoped) return [this.types.resolveType(scoped.declaration.constructs!, siteOf(scoped, type))];
    const name = type.symbol ? plainName(type.id) : 'the type of a base class';
    return [failed(new Unresolved(`what ${name} constructs cannot be read`, FIX))];
  }

  private step<T>(action: () => T): T {
    try {
      if (++this.steps > MOST_STEPS)
        throw new Unresolved('a base class is defined by itself', 'Break the cycle.');
      return action();
    } finally {
      this.steps--;
    }
  }
}
