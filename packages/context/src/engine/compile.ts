import { isPromise } from '@haricot/core-io/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { PlannedBean } from '../plan/planned-bean';
import type { Link } from '../plan/wiring';
import type { BeanMethodShape } from '../reflection/bean-methods';
import { callMethod, readMember, type MemberRef } from '../support/members';
import { now } from '../support/process-state';
import { CLOSING_SIGNS } from './closers';
import type { Engine } from './engine';
import { HandOver, type CompiledBean, type CompiledDependency, type Position } from './hand-over';
import type { LookupRun } from './lookup-run';
import { constructionSteps, unbox, type Action } from './steps';
import type { CallMode } from './work';

const MOST_BEANS = 500;

/** A compiled function returns the bean, or `undefined` if the engine has to make it or finish it. */
export type Compiled = (mode: CallMode) => unknown;

type OnStop = (rest: LookupRun) => void;

/**
 * Writes out the steps of a prototype or request bean, and of all that it needs, as the code that one would
 * write by hand. That code knows only the plain case. As soon as a step fails, returns a promise or looks a
 * bean up, it gives the rest to `onStop`. Its text holds indexes only, never a name or a value of the user's.
 *
 * Gives `undefined` for a graph that it cannot express, and where code generation is forbidden.
 */
export function compile(root: PlannedBean, engine: Engine, onStop: OnStop): Compiled | undefined {
  const compiler = new Compiler(engine, root);
  const result = compiler.emitBean(root, undefined);
  return result?.node ? compiler.finish(result.source, onStop) : undefined;
}

class Compiler {
  private readonly constants = new Map<unknown, string>();
  private readonly lines: string[] = [];
  private readonly run: HandOver;
  private variables = 0;
  private needsRequest = false;

  constructor(
    private readonly engine: Engine,
    private readonly root: PlannedBean,
  ) {
    this.run = new HandOver(engine, root);
  }

  emitBean(bean: PlannedBean, parent: CompiledBean | undefined): CompiledDependency | undefined {
    const { engine } = this;
    if (bean.owner !== engine.plan || this.variables > MOST_BEANS) return undefined;
    if (bean.scope === 'singleton' || bean.producedBy) {
      const instance = bean.producedBy ? engine.peekProduct(bean)?.result : engine.peek(bean);
      return instance === undefined ? undefined : { source: this.constant(instance), instance };
    }
    const wiring = bean.definition.factory ? engine.factoryResults.expectedOf(bean)?.wiring : bean.wiring;
    if (!wiring || bean.cycle || (bean.isScoped && bean.scope !== 'request')) return undefined;

    const dependencies: CompiledDependency[] = [];
    const node: CompiledBean = { bean, wiring, parent, dependencies, variable: this.variables++ };
    const self = `v${node.variable}`;
    this.needsRequest ||= bean.isScoped;
    if (bean.isScoped) this.lines.push(`${self} = beans[${bean.requestSlot}]; if (${self} === undefined) {`);
    for (const dependency of wiring.dependencies) {
      const emitted = this.emitBean(dependency, node);
      if (!emitted) return undefined;
      dependencies.push(emitted);
    }
    const [before, after] = [constructionSteps(bean), engine.steps.afterConstruction(bean, wiring)];
    before.forEach((_, index) => this.emitStep({ node, steps: before.slice(index), isConstructed: false }));
    after.forEach((_, index) => this.emitStep({ node, steps: after.slice(index), isConstructed: true }));
    if (bean.isScoped) this.lines.push(`request.publish(${this.constant(bean)}, ${self}); }`);
    return { source: self, node };
  }

  finish(result: string, onStop: OnStop): Compiled | undefined {
    const variables = Array.from({ length: this.variables }, (_, index) => `v${index}`).join();
    const { stores, plan } = this.engine;
    const known = `beans[${this.root.requestSlot}]`;
    const openRequest = `
      const request = ${this.constant(stores)}.currentRequest;
      if (request === undefined || !request.isOpen || request.isMaking) return undefined;
      const beans = request.beansOf(${this.constant(plan)});
      ${this.root.isScoped ? `if (${known} !== undefined) return ${known};` : ''}
      run.requestId = request.requestId;`;
    const body = `
      ${this.needsRequest ? openRequest : 'const request = undefined;'}
      let ${variables}, instance, value, outcome;
      now.running = run;
      plain: try {
        ${this.lines.join('\n')}
        now.running = undefined; ${this.needsRequest ? 'run.instance = undefined;' : ''}
        return ${result};
      } catch (error) { outcome = { error }; }
      ${this.constant(onStop)}(run.stop(mode, request, [${variables}], instance, outcome ?? { value }));`;
    const declarations = [...this.constants.values()]
      .map((name, index) => `const ${name} = k[${index}];`)
      .join('');
    try {
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- closures run several times slower
      const make = new Function(
        'k',
        'n',
        'r',
        `'use strict'; const now = n, run = r; ${declarations} return (mode) => {${body}};`,
      );
      return (make as (...args: unknown[]) => Compiled)([...this.constants.keys()], now, this.run);
    } catch (error) {
      if ((error as Error).name === 'EvalError') return undefined;
      throw error;
    }
  }

  private emitStep(position: Position): void {
    const { node, isConstructed } = position;
    const step = position.steps[0]!;
    if (step.kind === 'initialised' && node.bean.isScoped) this.emitRegistration(node);
    if (!('where' in step)) return;
    const self = `v${node.variable}`;
    const [call, isUnusual] = this.sourceOf(step, node);
    // A look-up from a request bean's own hooks may need an early reference to it.
    if (node.bean.isScoped && isConstructed) this.lines.push('run.instance = instance;');
    this.lines.push(
      `run.at = ${this.run.addPosition(position)}; value = ${call};`,
      `if (now.running !== run${isUnusual ? ` || ${isUnusual}` : ''}) break plain;`,
    );
    if (step.kind === 'process')
      this.lines.push(`if (value !== ${self}) ${self} = ${this.constant(unbox)}(value) ?? ${self};`);
    if (step.kind === 'construct' || step.kind === 'factory') this.lines.push(`instance = ${self} = value;`);
  }

  /** The call for an action, and the test for a result that only the engine can deal with. */
  private sourceOf(
    action: Action,
    { bean, wiring, dependencies, variable }: CompiledBean,
  ): [call: string, isUnusual?: string] {
    const k = (value: unknown): string => this.constant(value);
    const self = `v${variable}`;
    const returnsPromise = `(value !== undefined && ${k(isPromise)}(value))`;
    const returnsThenable = "typeof value?.then === 'function'";
    const valuesOf = (links: readonly Link[], first: number): string[] => {
      const supply = dependencies.slice(first);
      return links.map((link) => this.valueOf(link, supply));
    };
    switch (action.kind) {
      case 'construct':
      case 'factory': {
        const args = valuesOf([...wiring.prerequisites, ...wiring.args], 0);
        const holder = args.splice(0, wiring.prerequisites.length).at(-1);
        const { type, factory, factoryBean } = bean.definition;
        if (!factory) return [`new ${k(type)}(${args.join()})`];
        const isOther = `value == null || Object.getPrototypeOf(value) !== ${k(this.engine.factoryResults.expectedOf(bean)!.prototype)}`;
        return [this.factoryCall(bean.definition, factoryBean ? holder! : 'undefined', args), isOther];
      }
      case 'inject': {
        const values = valuesOf(action.links, action.firstDependency).join();
        if (action.field !== undefined) return [`void (instance[${k(action.field)}] = ${values})`];
        return [`${k(action.apply)}(instance, [${values}])`, returnsPromise];
      }
      case 'aware': {
        const argument = `${k(this.engine)}.awareArgument(${k(action.hook.name)}, ${k(bean)})`;
        return [this.callOf('instance', action.hook, argument), returnsThenable];
      }
      case 'init':
        return [this.callOf(action.hook.access ? 'instance' : self, action.hook, ''), returnsThenable];
      case 'process':
        return [
          `${k(action.processor)}[${k(action.method)}](${self}, ${k(bean.entry.name)})`,
          `(value !== ${self} && ${returnsPromise})`,
        ];
    }
  }

  /** All `@Bean` methods share the code of their `factory`, so V8 can inline a method only if it is called here. */
  private factoryCall({ factory, method }: BeanDefinition, self: string, args: readonly string[]): string {
    const { holder, holderClass, isStatic, name, factory: own } = (method ?? {}) as Partial<BeanMethodShape>;
    const usual = `${this.constant(factory)}.call(${[self, ...args].join()})`;
    if (!holder || own !== factory) return usual;
    const written = this.constant(readMember(holder, name!));
    const direct = `${written}.call(${[isStatic ? this.constant(holderClass) : self, ...args].join()})`;
    // A test may put a spy in the method's place at any time.
    return `${this.constant(holder)}[${this.constant(name)}] === ${written} ? ${direct} : ${usual}`;
  }

  private callOf(target: string, hook: MemberRef, args: string): string {
    const checked = `${this.constant(callMethod)}(${target}, ${this.constant(hook)}, [${args}])`;
    if (hook.access) return checked;
    const method = `${target}[${this.constant(hook.name)}]`;
    return `typeof ${method} === 'function' ? ${method}(${args}) : ${checked}`;
  }

  private valueOf(link: Link, supply: CompiledDependency[]): string {
    if (link.kind === 'bean') return supply.shift()!.source;
    if (link.kind === 'constant') return this.constant(link.value);
    if (link.kind !== 'composite') return `${this.constant(this.engine)}.defer(${this.constant(link)})`;
    return `${this.constant(link.assemble)}([${link.parts.map((part) => this.valueOf(part, supply)).join()}])`;
  }

  private emitRegistration({ bean, wiring }: CompiledBean): void {
    const { engine } = this;
    const register = `${this.constant(engine)}.registerForDestruction(request, ${this.constant(bean)}, instance, ${this.constant(wiring)});`;
    const isSure =
      wiring.hooks.destroy.length + engine.steps.processors.length > 0 || bean.definition.factory;
    const mayClose = CLOSING_SIGNS.map((sign) => `instance[${this.constant(sign)}] !== undefined`).join(
      ' || ',
    );
    this.lines.push(isSure ? register : `if (${mayClose}) ${register}`);
  }

  private constant(value: unknown): string {
    // A Map would take -0 for 0.
    if (Object.is(value, -0)) return '-0';
    if (!this.constants.has(value)) this.constants.set(value, `k${this.constants.size}`);
    return this.constants.get(value)!;
  }
}
