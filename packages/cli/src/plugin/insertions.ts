// Adds text to a source without moving any line, and maps the result back to it.
export type Insertion = readonly [offset: number, text: string];

/** Version 3 of the source map format. */
export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

export function insert(file: string, source: string, all: Insertion[]): { code: string; map: SourceMap } {
  const insertions = all.toSorted(([a], [b]) => a - b);
  let [code, mappings] = ['', ''];
  let [line, lineStart, codeLineStart] = [0, 0, 0];
  let last = { codeColumn: 0, line: 0, column: 0 };
  // Each word and each sign gets a mapping, since a tool that chains maps keeps only the places that both have.
  for (const { 0: token, index } of source.matchAll(/[\w$]+|[^]/g)) {
    while (insertions.length > 0 && insertions[0]![0] <= index) code += insertions.shift()![1];
    if (token === '\n') {
      mappings += ';';
      [line, lineStart, codeLineStart, last.codeColumn] = [line + 1, index + 1, code.length + 1, 0];
    } else if (token.trim()) {
      const next = { codeColumn: code.length - codeLineStart, line, column: index - lineStart };
      const steps = [next.codeColumn - last.codeColumn, 0, line - last.line, next.column - last.column];
      mappings += `${steps.map(encode).join('')},`;
      last = next;
    }
    code += token;
  }
  return {
    code: code + insertions.map(([, text]) => text).join(''),
    map: {
      version: 3,
      sources: [file],
      sourcesContent: [source],
      names: [],
      mappings: mappings.replace(/,(?=;|$)/g, ''),
    },
  };
}

/** Writes a number in the format's base 64: the sign is the lowest bit, and 32 marks a digit that is not the last. */
function encode(number: number): string {
  let [rest, digits] = [number < 0 ? (-number << 1) | 1 : number << 1, ''];
  for (; rest > 31; rest >>= 5) digits += BASE64[(rest & 31) | 32];
  return digits + BASE64[rest];
}
