import type { CST, ParsedNode, YAMLMap } from 'yaml';
import { MAX_DEPTH, type Setting } from '../settings/setting';
import { DOCUMENT_BYTES, HeapWatch } from './heap-watch';
import { exactNumber, flatten, malformed, orEmpty, overLimit, tooDeep, type Tree } from './tree';

type Yaml = typeof import('yaml');

/** How many values a file's aliases may repeat in all. */
const MAX_ALIASED = 250_000;
/** A collection counts as large if it is open at one of the places that lie this many characters apart. */
const SAMPLE_DISTANCE = 4096;
const NO_ITEM: CST.CollectionItem = { start: [] };

/** These replace the library's messages, which quote the file and so may show a secret. */
const REASONS: Partial<Record<string, string>> = {
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts no escape. Use single quotes',
  BAD_INDENT: 'the indentation is uneven, or a bracket is not closed',
  BAD_SCALAR_START: 'a value that starts with this character needs quotes',
  BLOCK_AS_IMPLICIT_KEY: 'the indentation is uneven, or a value with ": " in it needs quotes',
  MISSING_CHAR: 'a quote, bracket, colon, comma or space is missing',
  MULTILINE_IMPLICIT_KEY: 'a key needs ": " after it',
  TAB_AS_INDENT: 'it is indented with a tab. Use spaces',
  TAG_RESOLVE_FAILED: 'the tag is unknown. A value that starts with "!" needs quotes',
};

/** Parses a file into the settings of each of its documents. */
export function parseYaml(text: string, file: string): Setting[][] {
  return new YamlReader(file).documents(text);
}

/** Estimates a scalar's memory. The library builds double-quoted text by characters, and other text by lines. */
function bytesToCompose(scalar: string): number {
  if (scalar.startsWith('"')) return 32 * scalar.length;
  let lines = 0;
  for (let end = -1; (end = scalar.indexOf('\n', end + 1)) >= 0;) lines++;
  return 128 * lines;
}

/** Estimates the memory needed at a closing bracket, where the library rebuilds all of a list's items at once. */
function bytesToClose(stack: readonly CST.Token[]): number {
  const list = stack.findLast((open) => open.type === 'flow-collection' && open.end.length === 0);
  return list && 'items' in list ? 200 * list.items.length : 0;
}

/** Resolves aliases and merges itself: the library's way is quadratic, and loses the lines and the spelling. */
class YamlReader {
  private readonly yaml = require('yaml') as Yaml;
  private readonly lines = new this.yaml.LineCounter();
  private readonly anchors = new Map<string, { tree: Tree; size: number }>();
  /** The number of values read so far, with every alias expanded. */
  private size = 0;
  private aliased = 0;

  private readonly heap: HeapWatch;

  constructor(private readonly file: string) {
    this.heap = new HeapWatch(file);
  }

  documents(text: string): Setting[][] {
    const composer = new this.yaml.Composer({ uniqueKeys: false });
    // The library collects every fault, and one item can hold millions. It has no option against that.
    const faults = composer as unknown as { onError: (...fault: unknown[]) => void };
    const collect = faults.onError;
    faults.onError = (...fault) => {
      this.heap.check();
      collect(...fault);
    };
    return Array.from(composer.compose(this.tokens(text), true, text.length), (document) => {
      const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
      if (fault) {
        const reason = REASONS[fault.code] ?? fault.code.toLowerCase().replaceAll('_', ' ');
        throw malformed(this.place(fault.pos[0]), 'YAML', reason);
      }
      this.heap.reserve(DOCUMENT_BYTES);
      const root = document.contents;
      if (!root || (this.yaml.isScalar(root) && root.value === null)) return [];
      if (!this.yaml.isMap(root)) throw malformed(this.place(root.range[0]), 'YAML', 'expected "key: value"');
      this.anchors.clear();
      return flatten(this.tree(root), this.file, '', this.heap);
    });
  }

  /** Tokenizes the text, and stops at once on deep nesting, which would overflow the library's stack. */
  private *tokens(text: string): Generator<CST.Token> {
    const parser = new this.yaml.Parser(this.lines.addNewLine);
    this.lines.addNewLine(0);
    const large = new Set<{ items: unknown[] }>();
    let nextSample = SAMPLE_DISTANCE;
    for (const lexeme of new this.yaml.Lexer().lex(text)) {
      this.heap.check(lexeme.length > SAMPLE_DISTANCE ? bytesToCompose(lexeme) : 0);
      if (lexeme === ']') this.heap.check(bytesToClose(parser.stack));
      if (parser.offset > nextSample) {
        nextSample = parser.offset + SAMPLE_DISTANCE;
        for (const open of parser.stack) if ('items' in open) large.add(open);
      }
      for (const token of parser.next(lexeme)) yield this.draining(token, large);
      // The stack also holds the document and the current scalar.
      if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(this.place(parser.offset));
    }
    for (const token of parser.end()) yield this.draining(token, large);
  }

  /**
   * The library composes a document in one call, and holds its tokens until the end. So the large collections
   * among them drop each item once it is read, and look at the heap meanwhile.
   */
  private draining(token: CST.Token, large: Set<{ items: unknown[] }>): CST.Token {
    if (token.type !== 'document') return token;
    for (const collection of large) {
      collection.items = new Proxy(collection.items, {
        get: (items, name) => {
          const index = typeof name === 'string' ? Number(name) : NaN;
          if (index > 0) items[index - 1] = NO_ITEM;
          this.heap.check();
          return Reflect.get(items, name) as unknown;
        },
      });
    }
    large.clear();
    return token;
  }

  private tree(node: ParsedNode): Tree {
    this.heap.check();
    const origin = this.place(node.range[0]);
    if (this.yaml.isAlias(node)) return this.alias(node.source, origin);
    const before = this.size++;
    if (node.anchor) this.anchors.delete(node.anchor);
    let tree: Tree;
    if (this.yaml.isScalar(node)) {
      if (node.tag === '!') throw malformed(origin, 'YAML', REASONS.TAG_RESOLVE_FAILED!);
      const text = node.value === null ? '' : node.source;
      const native = typeof node.value === 'number' ? exactNumber(text) : node.value;
      tree = { text, origin, native: typeof native === 'object' ? undefined : native };
    } else if (this.yaml.isMap(node)) {
      tree = orEmpty(this.map(node), origin);
    } else {
      const items = node.items.map((item) => {
        if (!this.yaml.isPair(item)) return this.tree(item);
        throw malformed(origin, 'YAML', 'ordered maps and pairs are not supported');
      });
      tree = orEmpty(items, origin);
    }
    if (node.anchor) this.anchors.set(node.anchor, { tree, size: this.size - before });
    return tree;
  }

  private alias(name: string, origin: string): Tree {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      const reason = 'the alias has no finished anchor before it. A value that starts with "*" needs quotes';
      throw malformed(origin, 'YAML', reason);
    }
    this.size += anchor.size;
    this.aliased += anchor.size;
    if (this.aliased > MAX_ALIASED) throw overLimit(origin, `its aliases repeat over ${MAX_ALIASED} values`);
    return anchor.tree;
  }

  private map(node: YAMLMap.Parsed): Map<string, Tree> {
    const own = new Map<string, Tree>();
    const merged = new Map<string, Tree>();
    for (const { key, value } of node.items) {
      const origin = this.place(key.range[0]);
      const name = this.tree(key);
      if (!('text' in name)) throw malformed(origin, 'YAML', 'a key must be text. Quote it');
      const text = this.yaml.isScalar(key) ? key.source : name.text;
      const child = value ? this.tree(value) : { text: '', origin };
      if (text !== '<<') {
        if (own.has(text)) throw malformed(origin, 'YAML', 'the key is there twice');
        own.set(text, child);
        continue;
      }
      for (const base of Array.isArray(child) ? child : [child]) {
        if ('text' in base && base.text === '') continue;
        if (!(base instanceof Map)) throw malformed(origin, 'YAML', '"<<" merges only maps');
        for (const [other, tree] of base) if (!merged.has(other)) merged.set(other, tree);
      }
    }
    return merged.size === 0 ? own : new Map([...merged, ...own]);
  }

  private place(offset: number): string {
    return `${this.file}:${this.lines.linePos(offset).line}`;
  }
}
