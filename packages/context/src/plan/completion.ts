import type { BeanSummary, BeanToComplete } from '../definitions/definition-reader';
import { labelOf } from '../definitions/entry';
import type { RawInjectable } from '../definitions/injectables';
import { isOfType, type Candidates } from './candidates';
import type { Linker } from './linker';
import type { PlannedBean } from './planned-bean';
import { draftProblem, type ProblemDraft } from './problems';

/** Builds the view of a bean that its definition reader uses to complete the definition. */
export function beanToComplete(
  bean: PlannedBean,
  linker: Linker,
  report: (where: string, problem: ProblemDraft) => void,
): BeanToComplete {
  return {
    ...summaryOf(bean),
    parameterName: (index) => bean.parameterName(index),
    beanFor(key) {
      // A reference to no bean is reported later, when its parameter is linked.
      const link = linker.link(key as RawInjectable, { requester: bean, report: () => undefined });
      return link.kind === 'bean' ? summaryOf(link) : undefined;
    },
    hasBeanOfClass(type) {
      for (let each: Candidates | undefined = linker.candidates; each; each = each.parent)
        if (each.matching(type).some((other) => other.type === type)) return true;
      return false;
    },
    report: (where, code, headline, fix) => report(where, draftProblem(code, headline, fix)),
  };
}

function summaryOf(bean: PlannedBean): BeanSummary {
  return {
    definition: bean.definition,
    label: labelOf(bean.entry),
    isOfType: (type) => isOfType(bean, type),
  };
}
