import { IN_CONSTRUCTOR, isPlain } from './creation';
import { CLOSING_SIGNS, disposableOf } from './destruction';
import type { Engine } from './engine';
import { creationFailure, type Caller } from './failures';
import { now, type Frame } from './work';
import { currentRequest, type Store } from './requests';
import { NOTHING, type Link, type PlannedBean } from '../plan/planned-bean';

const MOST_STEPS = 500;

/**
 * Turns a prototype or request bean's part of the plan into the code that one would write by hand. That
 * code gathers the needs and calls plain constructors; all else it leaves to the engine. Its text holds
 * indexes only, never a name or a value of the user's.
 *
 * Gives `undefined` for a graph that it cannot express, and where code generation is forbidden.
 */
export function compile(
  root: PlannedBean,
  engine: Engine,
  ordinary: () => unknown,
  syncFix: string,
): (() => unknown) | undefined {
  const { lifetimes } = engine;
  const constants = new Map<unknown, string>();
  const steps: Caller[] = [];
  const frame: Frame = { at: 0, steps };
  const lines: string[] = [];
  let variables = 0;
  let needsRequest = false;

  const constant = (value: unknown): string => {
    if (!constants.has(value)) constants.set(value, `k${constants.size}`);
    return constants.get(value)!;
  };
  const step = (bean: PlannedBean, caller: Caller | undefined, stage: string): string =>
    `frame.at = ${steps.push({ bean, caller, stage }) - 1};`;
  const keep = (request: Store, bean: PlannedBean, instance: unknown): void => {
    const disposable = disposableOf(bean, instance, NOTHING, NOTHING);
    if (disposable) lifetimes.keep(request, disposable);
  };

  /** Emits the code for one bean, and gives the expression for its instance. */
  function emit(bean: PlannedBean, caller: Caller | undefined): string | undefined {
    if (!engine.owns(bean) || variables > MOST_STEPS) return undefined;
    if (bean.scope === 'singleton')
      return engine.peek(bean) === undefined ? undefined : constant(engine.peek(bean));
    if (bean.isScoped && bean.scope !== 'request') return undefined;
    needsRequest ||= bean.isScoped;
    const result = `v${variables++}`;
    lines.push(
      bean.isScoped
        ? `let ${result} = beans[${bean.slot}]; if (${result} === undefined) {`
        : `let ${result};`,
    );

    const self = { bean, caller, stage: '' };
    const needs = bean.needs.map((need) => emit(need, self));
    if (needs.includes(undefined)) return undefined;
    if (isPlain(bean, engine) && hasSimpleLinks(bean)) {
      const next = (link: Link): string => (link.kind === 'constant' ? constant(link.value) : needs.shift()!);
      lines.push(
        step(bean, caller, IN_CONSTRUCTOR),
        `${result} = new ${constant(bean.type)}(${bean.args.map(next).join()});`,
      );
      for (const { where, field, links } of bean.injections) {
        lines.push(step(bean, caller, where), `${result}[${constant(field)}] = ${next(links[0]!)};`);
      }
      if (bean.isScoped) {
        const mayClose = CLOSING_SIGNS.map((sign) => `${result}[${constant(sign)}] !== undefined`).join(
          ' || ',
        );
        lines.push(
          `if (${mayClose}) ${constant(keep)}(request, ${constant(bean)}, ${result});`,
          `beans[${bean.slot}] = ${result};`,
        );
      }
    } else {
      const create = (values: unknown[]): unknown => engine.createNow(bean, values, caller, syncFix);
      lines.push(step(bean, caller, 'its creation'), `${result} = ${constant(create)}([${needs.join()}]);`);
    }
    if (bean.isScoped) lines.push('}');
    return result;
  }

  const result = emit(root, undefined);
  if (result === undefined) return undefined;
  const openRequest = `
    const request = ${constant(currentRequest)}(${constant(lifetimes.family)});
    if (request === undefined || request.state !== 'open' || request.jobs?.size) return ${constant(ordinary)}();
    const beans = request.beansOf(${constant(lifetimes)});
    ${root.isScoped ? `if (beans[${root.slot}] !== undefined) return beans[${root.slot}];` : ''}`;
  const body = `
    ${needsRequest ? openRequest : ''}
    now.running = frame;
    try { ${lines.join('\n')} now.running = undefined; return ${result}; }
    catch (cause) { now.running = undefined; throw ${constant(creationFailure)}(frame.steps[frame.at], cause); }`;
  const declarations = [...constants.values()].map((name, index) => `const ${name} = k[${index}];`).join('');
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- closures run several times slower
    const make = new Function(
      'k',
      'n',
      'f',
      `'use strict'; const now = n, frame = f; ${declarations} return () => {${body}};`,
    );
    return (make as (...args: unknown[]) => () => unknown)([...constants.keys()], now, frame);
  } catch (error) {
    if ((error as Error).name === 'EvalError') return undefined;
    throw error;
  }
}

/** Whether its arguments and injections are no more than values and assignments. */
function hasSimpleLinks(bean: PlannedBean): boolean {
  const isSimple = ({ kind }: Link): boolean => kind === 'bean' || kind === 'constant';
  return (
    bean.prerequisites.length === 0 &&
    bean.args.every(isSimple) &&
    bean.injections.every(({ field, links }) => field !== undefined && links.every(isSimple))
  );
}
