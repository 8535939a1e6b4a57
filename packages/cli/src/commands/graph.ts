import type { Inspection } from 'haricot';
import { toDot, toSvg } from '../graph/dot';
import { toMermaid } from '../graph/mermaid';
import { nodesOf } from '../graph/nodes';
import { focusOn } from '../graph/select';
import { toTree } from '../graph/tree';
import { wrongUsage } from '../support/failure';
import { count, toJson, type CommandOutput } from '../support/output';
import type { Flags } from './arguments';
import { askApp } from './ask-app';

const FORMATS = new Map<string, (inspection: Inspection) => string | Promise<string>>([
  ['tree', (inspection) => toTree(nodesOf(inspection))],
  ['mermaid', (inspection) => toMermaid(nodesOf(inspection))],
  ['dot', (inspection) => toDot(nodesOf(inspection))],
  ['json', toJson],
  ['svg', (inspection) => toSvg(nodesOf(inspection))],
]);

export async function graph(flags: Flags, file: string): Promise<CommandOutput> {
  const draw = FORMATS.get(flags.format ?? 'tree');
  if (!draw) {
    throw wrongUsage(
      `There is no format "${flags.format}". The formats are: ${[...FORMATS.keys()].join(', ')}.`,
    );
  }
  const { inspection } = await askApp('inspection', file, flags);
  const output = await draw(flags.focus === undefined ? inspection : focusOn(inspection, flags.focus));
  const { length } = inspection.problems;
  if (length > 0)
    console.error(`The context has ${count(length, 'problem')}. Run haricot check for the report.`);
  return { output };
}
