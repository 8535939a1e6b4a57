import { resolve } from 'node:path';
import { Disk } from '../modules/disk';
import { Project } from '../modules/project';
import { BrokenFile } from '../modules/unresolved';

/** The project of a tsconfig.json, and those that it references, through any depth. */
export function projectsFrom(tsconfig: string): Project[] {
  const disk = new Disk();
  const paths = new Set([disk.realPath(resolve(tsconfig))]);
  try {
    // The set of paths grows while it is iterated, so references of references are visited too.
    return Array.from(paths, (path) => {
      const project = new Project(path, disk);
      for (const reference of project.references) paths.add(disk.realPath(reference));
      return project;
    });
  } catch (error) {
    throw error instanceof BrokenFile ? error.asError() : error;
  }
}
