import { FileSystemResource, HaricotError, type Resource } from '@haricot/core-io';
import { CONTAINER } from '../container/bean-queries';
import { AbstractApplicationContext, INPUTS, IS_REFRESHABLE } from './abstract-application-context';
import { optionsAmong, startsAtOnce, type ContextOptions } from './options';

/** A context from Spring XML files. A location with no prefix is on the classpath. It can be refreshed again. */
export class ClassPathXmlApplicationContext extends AbstractApplicationContext {
  /** @internal */
  override readonly [IS_REFRESHABLE]: boolean = true;
  #locations: readonly string[] = [];

  /** Reads the files and refreshes. If a bean or a module has to wait, use `create`. */
  constructor(locations: string | readonly string[], options?: ContextOptions);
  /** Waits for `setConfigLocations`, and then `refresh()` or `refreshAsync()`. */
  constructor(options?: ContextOptions);
  constructor(...args: unknown[]) {
    super(optionsAmong(args));
    this[INPUTS].push((reader) => reader.readXml(this.#locations));
    if (!startsAtOnce(args)) return;
    this.#setLocations([args[0]].flat());
    this[CONTAINER].state.withAsyncFix(`${new.target.name}.create(${JSON.stringify(args[0])})`, () =>
      this.refresh(),
    );
  }

  /** Reads the files and refreshes, waiting for async beans and for modules that must be imported. */
  static async create<Context extends ClassPathXmlApplicationContext>(
    this: new (options?: ContextOptions) => Context,
    locations: string | readonly string[],
    options: ContextOptions = {},
  ): Promise<Context> {
    const context = new this(options);
    context.setConfigLocations(...[locations].flat());
    await context.refreshAsync();
    return context;
  }

  /** The files that the next refresh reads. Each may hold wildcards and placeholders. */
  setConfigLocations(...locations: string[]): void {
    this.#setLocations(locations);
  }

  #setLocations(locations: unknown[]): void {
    if (!locations.every((location) => typeof location === 'string')) {
      throw new HaricotError(
        'INVALID_VALUE',
        "An XML context takes locations, such as 'classpath:beans.xml'.",
      );
    }
    this.#locations = locations;
  }
}

/** As {@link ClassPathXmlApplicationContext}, but a location with no prefix is a path from the working directory. */
export class FileSystemXmlApplicationContext extends ClassPathXmlApplicationContext {
  protected override getResourceByPath(path: string): Resource {
    return new FileSystemResource(path);
  }
}
