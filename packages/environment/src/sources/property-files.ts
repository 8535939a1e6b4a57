import { readdirSync } from 'node:fs';
import { AntPathMatcher, HaricotError, type ClassPath, type Resource } from '@haricot/core-io';
import { codeOf, listRoot, messageOf, readText, type Task, type Warnings } from '@haricot/core-io/internal';
import { displayPath } from '@haricot/scan/internal';
import { malformed } from '../formats/tree';
import { MAX_SIZE, type Setting } from '../settings/setting';
import { TableSource, VariableSource, type Source } from './sources';

/** Among files of one name, an earlier format wins. */
const FORMATS = ['properties', 'yaml', 'yml', 'json', 'env'];
/** Any text is a valid .properties file, so these would be misread without a word. */
const OTHER_FORMATS = /^(xml|toml|ini|json[5c]|[cm]?[jt]s)$/;
export const APPLICATION_FILE = new RegExp(`^application(?:-([^/]+))?\\.(${FORMATS.join('|')})$`, 'i');

export interface ApplicationFile {
  readonly name: string;
  readonly profile: string | undefined;
}

/** The `application` files at the top of the roots, each name once, the strongest first. */
export function listApplicationFiles(classPath: ClassPath): ApplicationFile[] {
  const names = classPath.roots.flatMap((root) =>
    (root.kind === 'folder' ? namesIn(root.path) : (listRoot(root, '', { skipFolder: () => true }) ?? []))
      .filter((name) => APPLICATION_FILE.test(name))
      .sort((a, b) => FORMATS.indexOf(formatOf(a)) - FORMATS.indexOf(formatOf(b))),
  );
  return [...new Set(names)].map((name) => ({ name, profile: APPLICATION_FILE.exec(name)?.[1] }));
}

/** Reads a file into one source for each document. The last document is the strongest, and comes first. */
export function* readPropertyFile(resource: Resource, warnings: Warnings, encoding?: string): Task<Source[]> {
  const file = placeOf(resource);
  const format = formatOf(resource.getFilename() ?? '');
  if (OTHER_FORMATS.test(format)) {
    const message = `${file} cannot be read as settings. Use .${FORMATS.join(', .')}.`;
    throw new HaricotError('INVALID_FORMAT', message);
  }
  const text = yield* readLines(resource, warnings, encoding);
  if (format === 'env') {
    const { parseDotenv } = require('../formats/dotenv') as typeof import('../formats/dotenv');
    return [VariableSource.ofFile(file, parseDotenv(text, file, warnings))];
  }
  return documentsIn(text, format, file, warnings)
    .map((settings) => new TableSource(file, settings))
    .reverse();
}

/** An app loads only the parsers of the formats that it uses. */
function documentsIn(text: string, format: string, file: string, warnings: Warnings): Setting[][] {
  if (format === 'json')
    return [(require('../formats/json') as typeof import('../formats/json')).parseJson(text, file)];
  if (/^ya?ml$/.test(format))
    return (require('../formats/yaml') as typeof import('../formats/yaml')).parseYaml(text, file);
  const { parsePropertyDocuments } =
    require('../formats/properties') as typeof import('../formats/properties');
  return parsePropertyDocuments(text, file, warnings);
}

/** Reads a file's text, with `\n` for every kind of line end. */
export function* readLines(resource: Resource, warnings: Warnings, encoding?: string): Task<string> {
  const decoded = yield* readText(resource, {
    encoding,
    maxBytes: MAX_SIZE,
    onGuess: (line, extent) =>
      warnings.add(
        'GUESSED_ENCODING',
        `${placeOf(resource)}:${line}`,
        extent === 'whole text'
          ? 'this line is not UTF-8, so the file was read as windows-1252'
          : 'this line is not UTF-8, so the stray bytes of the file were read as windows-1252',
        'Save the file as UTF-8.',
      ),
  });
  const text = decoded.includes('\r') ? withLineFeeds(decoded) : decoded;
  const zero = text.indexOf('\0');
  if (zero < 0) return text;
  const place = `${placeOf(resource)}:${text.slice(0, zero).split('\n').length}`;
  throw malformed(place, 'text', 'it holds a zero byte. Save it as UTF-8');
}

/** Converts line ends in pieces, since one `replace` with millions of matches needs many times the text's memory. */
function withLineFeeds(text: string): string {
  const pieces = text.match(/[^]{1,65536}\n?/g) ?? [];
  return pieces.map((piece) => piece.split(/\r\n?/).join('\n')).join('');
}

/** Whether a location may name any number of files. In a URL, `?` starts the query. */
export function isPatternLocation(location: string): boolean {
  return (
    location.startsWith('classpath*:') ||
    (!/^(https?|ftp|data):/i.test(location) && new AntPathMatcher().isPattern(location))
  );
}

/** Names a file for an error message. */
export function placeOf(resource: Resource): string {
  return resource.isFile() && resource.exists() ? displayPath(resource.getFile()) : resource.getDescription();
}

function formatOf(filename: string): string {
  const parts = filename.toLowerCase().split('.').slice(1);
  const extension = parts.at(-1) ?? '';
  // A name such as ".env.local" has its format in front.
  return !FORMATS.includes(extension) && parts[0] === 'env' ? 'env' : extension;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return [];
    const message = `The classpath folder ${folder} cannot be listed: ${messageOf(error)}`;
    throw new HaricotError('RESOURCE_UNREADABLE', message, { cause: error });
  }
}
