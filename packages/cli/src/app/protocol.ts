import type { Inspection } from 'haricot';

/** What the command asks of the process that loads the app. */
export interface Question {
  readonly topic: keyof Answers;
  /** The real path of the configuration class's file. Only `resources` can do without. */
  readonly file?: string;
  readonly exportName?: string;
  readonly options: { readonly profiles?: string[]; readonly classpath?: string[] };
  readonly pattern?: string;
  /** Set when the first choice could not load the app. */
  readonly loader?: Loader;
}

/** What the command chose to load TypeScript with. */
export type Loader = 'ts-node' | 'tsx';

export interface Answers {
  inspection: { inspection: Inspection; loader?: Loader };
  resources: { roots: string[]; matches: { location: string; root?: string }[] };
  /** The file of each module, by its key in the `modules` option. */
  modules: [key: string, file: string][];
}

export type Reply<Answer> =
  { answer: Answer } | { message: string; exitCode: 1 | 2; code: string; suitsTsx?: boolean };
