import type * as Viz from '@viz-js/viz' with { 'resolution-mode': 'import' };
import { Failure, messageOf, wrongUsage } from '../support/failure';
import { legendOf } from './legend';
import {
  captionOf,
  COLOURS,
  GREY,
  RED,
  TEXT_COLOUR,
  VIOLET,
  wordsOn,
  type Edge,
  type GraphNode,
} from './nodes';

/** Graphviz knows its widths, which the fallback shares, so names fit their boxes on any system. */
const FONT = 'fontname=Verdana';
const FONT_FAMILY = 'font-family="Verdana,DejaVu Sans,sans-serif"';

const EDGES = {
  direct: `fontcolor="${GREY}"`,
  factory: `arrowhead=empty fontcolor="${GREY}"`,
  provider: `style=dashed color="${VIOLET}" fontcolor="${VIOLET}"`,
  lazy: `style=dotted penwidth=1.8 color="${VIOLET}" fontcolor="${VIOLET}"`,
  broken: `penwidth=1.8 color="${RED}" fontcolor="${RED}"`,
};

export function toDot(nodes: readonly GraphNode[]): string {
  const legend = legendOf(nodes);
  const lines = [
    'graph [rankdir=LR bgcolor=transparent pad=0.15 nodesep=0.22 ranksep=0.6]',
    `node [shape=box style="rounded,filled" ${FONT} fontsize=12 fontcolor="${TEXT_COLOUR}" margin="0.16,0.07" height=0.46 penwidth=1.2]`,
    `edge [${FONT} fontsize=10 color="${GREY}" penwidth=1.2 arrowsize=0.7]`,
    ...(legend ? [`graph [label=<${legend}> labeljust=l ${FONT} fontsize=9 fontcolor="${GREY}"]`] : []),
    ...nodes.map((node) => `${node.id} [label=<${labelOf(node)}> ${styleOf(node)}]`),
    ...nodes.flatMap(({ id, edges }) => edges.map((edge) => `${id} -> ${edge.to.id}${attributesOf(edge)}`)),
  ];
  return `${['digraph beans {', ...lines].join('\n  ')}\n}`;
}

export async function toSvg(nodes: readonly GraphNode[]): Promise<string> {
  try {
    require.resolve('@viz-js/viz');
  } catch {
    throw wrongUsage('--format svg needs Graphviz: npm install --save-dev @viz-js/viz');
  }
  const viz = await (require('@viz-js/viz') as typeof Viz).instance();
  try {
    const svg = viz.renderString(toDot(nodes), { format: 'svg' });
    // Without the prologue it can be pasted into HTML too. The titles would show our ids as tooltips.
    return svg
      .slice(svg.indexOf('<svg'))
      .replace(/^(<!--.*-->|<title>.*<\/title>)\n/gm, '')
      .replace(/(<text [^>]*)font-family="[^"]*"/g, `$1${FONT_FAMILY}`)
      .trimEnd();
  } catch (error) {
    throw new Failure(`Graphviz cannot lay out this graph: ${messageOf(error)}. Narrow it with --focus.`);
  }
}

function attributesOf(edge: Edge): string {
  const words = wordsOn(edge);
  return words && ` [label="${escape(words)}" ${EDGES[edge.kind]}]`;
}

function labelOf(node: GraphNode): string {
  const small = (text: string, colour: string): string =>
    text && `<tr><td><font point-size="9" color="${colour}">${escape(text)}</font></td></tr>`;
  const rows = [small(captionOf(node), '#59636e'), ...node.problems.map((code) => small(code, '#c62a2f'))];
  return `<table border="0" cellspacing="0" cellpadding="1"><tr><td>${escape(node.name)}</td></tr>${rows.join('')}</table>`;
}

function styleOf({ look, problems }: GraphNode): string {
  const { fill, line } = COLOURS[look];
  if (problems.length > 0) return `fillcolor="${fill}" color="${RED}" penwidth=2`;
  return `fillcolor="${fill}" color="${line}"${look === 'broken' ? ' style="rounded,filled,dashed"' : ''}`;
}

/** Graphviz expands `\N` and the like even in an HTML label. */
function escape(text: string): string {
  return text.replace(/[&<>"[\]]/g, (char) => `&#${char.charCodeAt(0)};`).replaceAll('\\', '\\\\');
}
