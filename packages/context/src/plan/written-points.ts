// Messages use this file to speak of an injection point in the form in which it is written.
import { blueprintOf, parametersOf } from '../reflection/blueprint';
import { whereOf } from '../reflection/injected-members';
import type { InjectionPoint } from '../reflection/injection-points';
import type { PlannedBean } from './planned-bean';
import { beansIn } from './wiring';

/** Returns a point's type as it is written, if the point is injected by that type and not by a key. */
export function injectedTypeOf(point: InjectionPoint | undefined): string | undefined {
  return point?.keyIs === 'given' ? undefined : point?.written?.text;
}

/** Lists a bean's written types by the label of their injection point. A method has one type for each parameter. */
export function writtenTypesOf(bean: PlannedBean): Map<string, (string | undefined)[]> {
  if (!bean.definition.written) return new Map();
  const { members } = blueprintOf(bean.definition, bean.shape);
  return new Map([
    ...parametersOf(bean.definition).map((point, index): [string, (string | undefined)[]] => [
      bean.parameterName(index),
      [injectedTypeOf(point)],
    ]),
    ...members.map((member): [string, (string | undefined)[]] => [
      whereOf(member),
      member.points.map(injectedTypeOf),
    ]),
  ]);
}

/** Returns the written type by which a bean gets a dependency, or `undefined` if a key asks for it. */
export function typeThatInjects(bean: PlannedBean, dependency: PlannedBean): string | undefined {
  const types = writtenTypesOf(bean);
  for (const [where, link] of bean.links()) {
    const type = types.get(where)?.shift();
    if (beansIn([link]).includes(dependency)) return type;
  }
  return undefined;
}

/** Names the two ways to defer a dependency. The result completes the sentence "Inject it …". */
export function deferred(writtenType: string | undefined): string {
  return writtenType ? `as Provider<${writtenType}> or with @Lazy` : 'with provider() or lazy()';
}
