import { COLOURS, GREY, RED, VIOLET, type GraphNode } from './nodes';

const BOXES = {
  singleton: box('singleton', COLOURS.singleton),
  prototype: box('prototype', COLOURS.prototype),
  scoped: box('other scope', COLOURS.scoped),
  broken: box('missing', COLOURS.broken),
  problem: box('has a problem', { fill: 'transparent', line: RED }),
};

const ARROWS = {
  direct: arrow('needs', GREY),
  factory: arrow('made by', GREY, '', '▻'),
  provider: arrow('provider', VIOLET, 'style="dashed"'),
  lazy: arrow('lazy', VIOLET, 'style="dotted"'),
  broken: arrow('broken', RED),
};

/** Returns a Graphviz table of the kinds of node and of edge that are drawn, if there are several to tell apart. */
export function legendOf(nodes: readonly GraphNode[]): string | undefined {
  const looks = nodes.flatMap(({ look, problems }) => (problems.length > 0 ? [look, 'problem'] : look));
  const kinds = nodes.flatMap(({ edges }) => edges.map(({ kind }) => kind));
  const rows = [only(looks, BOXES), only(kinds, ARROWS)].filter((row) => row.length > 0);
  if (rows.flat().length < 2) return undefined;
  return table(['<td height="8"></td>', ...rows.map((row) => row.join('<td width="6"></td>'))], 3);
}

function only(drawn: readonly string[], entries: Record<string, string>): string[] {
  return Object.entries(entries).flatMap(([kind, cells]) => (drawn.includes(kind) ? cells : []));
}

function box(words: string, { fill, line }: { fill: string; line: string }): string {
  const size = 'width="16" height="11" fixedsize="true"';
  return entry(words, [`<td ${size} border="1" bgcolor="${fill}" color="${line}"></td>`]);
}

/** A label cannot hold an edge, so the shaft is the border between two rows. */
function arrow(words: string, colour: string, style = '', head = '►'): string {
  const shaft = `<td width="20" height="6" border="1" sides="b" color="${colour}" ${style}></td>`;
  const tip = `<td rowspan="2"><font color="${colour}">${head}</font></td>`;
  return entry(words, [shaft + tip, '<td height="5"></td>']);
}

function entry(words: string, sample: string[]): string {
  return `<td>${table(sample)}</td><td align="left">${words}</td>`;
}

function table(rows: string[], spacing = 0): string {
  return `<table border="0" cellspacing="${spacing}" cellpadding="0"><tr>${rows.join('</tr><tr>')}</tr></table>`;
}
