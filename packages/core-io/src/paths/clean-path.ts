/**
 * Resolves `.` and `..` and turns backslashes into slashes. A prefix such as `classpath:` or `C:` stays,
 * and so does a `..` that has nothing to cancel: this tidies a path, and does not confine it.
 */
export function cleanPath(path: string): string {
  const slashed = withSlashes(path);
  const prefix = /^(?:[^/:]*:)?\/?/.exec(slashed)![0];
  return prefix + resolveDots(slashed.slice(prefix.length).split('/')).join('/');
}

export function withSlashes(path: string): string {
  return path.replaceAll('\\', '/');
}

/** A path as seen from a root: no empty or `.` segment, and `..` only at the start, if it climbs out. */
export function fromRoot(path: string): string {
  return resolveDots(path.split(/[/\\]/).filter(Boolean)).join('/');
}

export function climbsOut(pathFromRoot: string): boolean {
  return pathFromRoot === '..' || pathFromRoot.startsWith('../');
}

/** Whether the path can only mean a folder: it is empty, or ends in a slash, `.` or `..`. */
export function namesFolder(path: string): boolean {
  return /(^|[/\\])\.{0,2}$/.test(path);
}

/** Replaces what follows the last slash, as a link in a web page does. */
export function siblingPath(path: string, relativePath: string): string {
  return path.slice(0, withSlashes(path).lastIndexOf('/') + 1) + relativePath;
}

export function childPath(folder: string, path: string): string {
  return folder === '' ? path : `${folder}/${path}`;
}

export function lastSegment(path: string): string | undefined {
  return path.slice(path.lastIndexOf('/') + 1) || undefined;
}

function resolveDots(segments: string[]): string[] {
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === '..' && kept.length > 0 && kept.at(-1) !== '..') kept.pop();
    else if (segment !== '.') kept.push(segment);
  }
  return kept;
}
