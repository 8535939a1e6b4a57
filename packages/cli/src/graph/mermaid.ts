import { captionOf, COLOURS, TEXT_COLOUR, wordsOn, type Edge, type GraphNode } from './nodes';

const ARROWS = {
  direct: '-->',
  factory: '-->',
  provider: '-.->',
  lazy: '-.->',
  broken: '--x',
};

export function toMermaid(nodes: readonly GraphNode[]): string {
  const looks = [...new Set(nodes.map(({ look }) => look))];
  const lines = [
    ...nodes.map((node) => `${node.id}["${labelOf(node)}"]:::${node.look}`),
    ...nodes.flatMap(({ id, edges }) => edges.map((edge) => `${id} ${arrowOf(edge)} ${edge.to.id}`)),
    ...looks.map(
      (look) =>
        `classDef ${look} fill:${COLOURS[look].fill},stroke:${COLOURS[look].line},color:${TEXT_COLOUR}`,
    ),
    ...nodes.flatMap(({ id, problems }) =>
      problems.length > 0 ? `style ${id} stroke:${COLOURS.broken.line},stroke-width:2px` : [],
    ),
  ];
  return ['flowchart LR', ...lines].join('\n  ');
}

function arrowOf(edge: Edge): string {
  const words = wordsOn(edge);
  return ARROWS[edge.kind] + (words && `|${escape(words)}|`);
}

function labelOf(node: GraphNode): string {
  return [node.name, captionOf(node), ...node.problems].filter(Boolean).map(escape).join('<br>');
}

/** Mermaid reads HTML, Markdown and directives in a label, so punctuation becomes an entity, but for `_` in a word. */
function escape(text: string): string {
  return text.replace(/(?!(?<=\p{L})_\p{L})[^\p{L}\p{N} ·]/gu, (char) => `#${char.codePointAt(0)};`);
}
