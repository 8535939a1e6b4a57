import type { CST, ParsedNode, YAMLMap } from 'yaml';
import { MAX_DEPTH, type Setting } from '../settings/setting';
import { exactNumber, flatten, malformed, orEmpty, overLimit, tooDeep, type Tree } from './tree';

type Yaml = typeof import('yaml');

/** How many values a file's aliases may repeat in all. */
const MAX_ALIASED = 250_000;

/** The library's own messages quote the file. */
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

/** The settings of each document. */
export function parseYaml(text: string, file: string): Setting[][] {
  return new YamlReader(file).documents(text);
}

/** Resolves aliases and merges itself: the library's way is quadratic, and loses the lines and the spelling. */
class YamlReader {
  private readonly yaml = require('yaml') as Yaml;
  private readonly lines = new this.yaml.LineCounter();
  private readonly anchors = new Map<string, { tree: Tree; size: number }>();
  /** The values so far, with every alias expanded. */
  private size = 0;
  private aliased = 0;

  constructor(private readonly file: string) {}

  documents(text: string): Setting[][] {
    const composer = new this.yaml.Composer({ uniqueKeys: false });
    return Array.from(composer.compose(this.tokens(text), true, text.length), (document) => {
      const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
      if (fault) {
        const reason = REASONS[fault.code] ?? fault.code.toLowerCase().replaceAll('_', ' ');
        throw malformed(this.place(fault.pos[0]), 'YAML', reason);
      }
      const root = document.contents;
      if (!root || (this.yaml.isScalar(root) && root.value === null)) return [];
      if (!this.yaml.isMap(root)) throw malformed(this.place(root.range[0]), 'YAML', 'expected "key: value"');
      this.anchors.clear();
      return flatten(this.tree(root), this.file);
    });
  }

  /** Stops at once on deep nesting, which would overflow the library's stack. */
  private *tokens(text: string): Generator<CST.Token> {
    const parser = new this.yaml.Parser(this.lines.addNewLine);
    this.lines.addNewLine(0);
    for (const lexeme of new this.yaml.Lexer().lex(text)) {
      yield* parser.next(lexeme);
      // The stack also holds the document and the current scalar.
      if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(this.place(parser.offset));
    }
    yield* parser.end();
  }

  private tree(node: ParsedNode): Tree {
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
