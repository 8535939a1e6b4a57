import type { HaricotError } from '@haricot/core-io';
import { MAX_DEPTH, type Setting } from '../settings/setting';
import { HeapWatch } from './heap-watch';
import { exactNumber, flatten, malformed, orEmpty, tooDeep, type Tree } from './tree';

const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;

/** `JSON.parse` gives no lines, turns `1.10` into 1.1, rounds long ids, and quotes the file in its errors. */
export function parseJson(text: string, file: string): Setting[] {
  const heap = new HeapWatch(file);
  return flatten(new JsonReader(text, file, heap).document(), file, '', heap);
}

class JsonReader {
  private position = 0;
  private line = 1;

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly heap: HeapWatch,
  ) {}

  document(): Tree {
    if (this.peek() === undefined) return new Map();
    if (this.peek() !== '{') throw this.expected('an object of settings');
    const tree = this.value(0);
    if (this.peek() !== undefined) throw this.expected('the end of the file');
    return tree;
  }

  private value(depth: number): Tree {
    this.heap.check();
    const first = this.peek();
    const origin = `${this.file}:${this.line}`;
    if (depth > MAX_DEPTH) throw tooDeep(origin);
    if (this.take('{')) {
      const entries = this.members('}', (): [string, Tree] => [this.name(), this.value(depth + 1)]);
      return orEmpty(new Map(entries), origin);
    }
    if (this.take('[')) {
      const items = this.members(']', () => this.value(depth + 1));
      return orEmpty(items, origin);
    }
    if (first === '"') {
      const text = this.string();
      return { text, origin, native: text };
    }
    LITERAL.lastIndex = this.position;
    const text = LITERAL.exec(this.text)?.[0];
    if (text === undefined) throw this.expected('a value');
    this.position += text.length;
    return { text: text === 'null' ? '' : text, origin, native: exactNumber(text) };
  }

  private members<T>(closer: string, read: () => T): T[] {
    const members: T[] = [];
    if (this.take(closer)) return members;
    do members.push(read());
    while (this.take(','));
    if (!this.take(closer)) throw this.expected(`"," or "${closer}"`);
    return members;
  }

  private name(): string {
    if (this.peek() !== '"') throw this.expected('a key in double quotes (no trailing comma)');
    const name = this.string();
    if (!this.take(':')) throw this.expected('":"');
    return name;
  }

  private string(): string {
    const start = this.position++;
    while (this.position < this.text.length && this.text[this.position] !== '"') {
      this.position += this.text[this.position] === '\\' ? 2 : 1;
    }
    try {
      return JSON.parse(this.text.slice(start, ++this.position)) as string;
    } catch {
      this.position = start;
      throw this.expected('a string that ends on its line, with each backslash doubled');
    }
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.position++;
    return true;
  }

  /** The next character that is not white space. */
  private peek(): string | undefined {
    for (; ; this.position++) {
      const character = this.text[this.position];
      if (character === '\n') this.line++;
      else if (character !== ' ' && character !== '\t') return character;
    }
  }

  private expected(what: string): HaricotError {
    const isComment = /^(\/[/*]|#)/.test(this.text.slice(this.position, this.position + 2));
    const reason = isComment ? 'it has a comment. Remove that, or use YAML' : `expected ${what}`;
    return malformed(`${this.file}:${this.line}`, 'JSON', reason);
  }
}
