import {
  Component,
  type AbstractClass,
  type AnnotationType,
  type Class,
  type ComponentOptions,
  type Decorator,
  type Fits,
  type Injectable,
  type InjectionToken,
  type MemberDecorator,
  type ScanOptions,
  type Stereotype,
} from '@haricot/scan';
import { appliedOf, defineAnnotation, defineStereotype } from '@haricot/scan/internal';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { AsIs } from '../definitions/callbacks';
import type { Configurable, Marker } from './injection';

/** A `@Component` in which one `@Bean` method that calls another gets the container's bean. */
export const Configuration: Stereotype = defineStereotype('Configuration');

/** The options of `@Bean`. The default name is the method's. */
export interface BeanOptions extends ComponentOptions {
  /** What the bean is injected as. Default: the emitted return type, which an async method lacks. */
  type?: AbstractClass | InjectionToken;
  /** A method of the result to call once it is made. */
  initMethod?: string;
  /** The method that closes the result; `''` for none. Default: a stream's end, a dispose symbol, or `close`. */
  destroyMethod?: string;
}

/** A method that makes a `T`. */
type Maker<T> = (...args: never[]) => T | AsIs<T> | null | Promise<T | AsIs<T> | null>;

type FitsIfGiven<List, Method extends Maker<unknown>> = List extends readonly Injectable[]
  ? Fits<List, Parameters<Method>>
  : unknown;

/** The signature of `@Bean`. The method must return its `type`, and an `inject` list must fit its parameters. */
export interface BeanAnnotation
  extends AnnotationType<string | readonly string[] | BeanOptions>, MemberDecorator {
  (name?: string | readonly string[]): MemberDecorator;
  <T = unknown, const List extends readonly Injectable[] | undefined = undefined>(
    options: Omit<BeanOptions, 'type' | 'inject'> & {
      type?: AbstractClass<T> | InjectionToken<T>;
      inject?: List;
    },
  ): {
    <Method extends Maker<T>>(
      target: object,
      name: string | symbol,
      descriptor: TypedPropertyDescriptor<Method> & FitsIfGiven<List, Method>,
    ): void;
    <Method extends Maker<T>>(
      method: Method & FitsIfGiven<List, Method>,
      context: ClassMethodDecoratorContext,
    ): void;
  };
}

/** Makes a method's result a bean. Its parameters are injected, and the context waits for a promise. */
export const Bean: BeanAnnotation = defineAnnotation({ name: 'Bean', places: ['method'], cited: true });

/** The options of `@ComponentScan`. With no package, it scans the declaring file's folder. */
export interface ComponentScanOptions extends Omit<ScanOptions, 'modules' | 'importer'> {
  /** `'./x'` (from the declaring file), an absolute path, `'com.acme.app'` (on the classpath) or `'npm:name'`. Commas and `${…}` work. */
  basePackages?: string | readonly string[];
  /** Decorated classes whose folders are scanned. */
  basePackageClasses?: readonly AbstractClass[];
  /** Makes the beans that it finds lazy, unless they say `@Lazy(false)`. */
  lazyInit?: boolean;
}

/** Registers the components in base packages. */
export const ComponentScan: Decorator &
  Configurable<
    string[] | [packages: readonly string[]] | [options: ComponentScanOptions],
    ComponentScanOptions
  > = defineAnnotation({
  name: 'ComponentScan',
  places: ['class'],
  parse: scanOptionsOf,
});

/** The bundlers' plugin adds a last argument, which joins the options. */
function scanOptionsOf(...args: (string | ComponentScanOptions)[]): object {
  const last = args.at(-1);
  if (typeof last === 'object' && last && 'haricotPlugin' in last)
    return { ...scanOptionsOf(...args.slice(0, -1)), ...last };
  return typeof args[0] === 'object' && !Array.isArray(args[0]) ? args[0] : { basePackages: args.flat() };
}

/**
 * On a class that is given to a context, makes that context inject by TypeScript type: interfaces, lists and
 * generics too, on every toolchain. Compiled code needs `haricot types` after tsc.
 */
export const EnableTypeInjection: Marker = defineAnnotation({
  name: 'EnableTypeInjection',
  places: ['class'],
});

/** Registers classes, decorated or not, without scanning for them. */
export const Import: Configurable<Class[] | [types: readonly Class[]], readonly Class[]> = defineAnnotation({
  name: 'Import',
  places: ['class'],
  needs: 'OtherConfig',
  takesClass: true,
  parse: (...types: Class[]) => types.flat(),
});

/** Registers the beans of Spring XML files. */
export const ImportResource: Configurable<string[] | [locations: readonly string[]], readonly string[]> =
  defineAnnotation({
    name: 'ImportResource',
    places: ['class'],
    needs: "'classpath:beans.xml'",
    parse: (...locations: string[]) => locations.flat(),
  });

/** How `@PropertySource` reads its files. */
export interface PropertySourceOptions {
  /** Default: by the byte-order mark, else UTF-8, else windows-1252. */
  encoding?: string;
  /** `true` lets a file be missing. */
  ignoreResourceNotFound?: boolean;
}

/** Adds settings files to the environment. A location may hold wildcards and placeholders; the later file wins. */
export const PropertySource: Configurable<
  [locations: string | readonly string[], options?: PropertySourceOptions] | string[],
  PropertySourceOptions & { locations: readonly string[] }
> = defineAnnotation({
  name: 'PropertySource',
  places: ['class'],
  needs: "'classpath:app.properties'",
  parse: (...args: (string | string[] | PropertySourceOptions)[]) => ({
    ...args.flat().find((arg) => typeof arg === 'object'),
    locations: args.flat().filter((arg) => typeof arg === 'string'),
  }),
});

/** Makes a class a component whose fields are bound from the settings under a prefix, and validated by `schema`. */
export const ConfigurationProperties: Configurable<
  [prefix: string, options?: { schema?: StandardSchemaV1 }],
  { prefix: string; schema?: StandardSchemaV1 }
> = defineAnnotation({
  name: 'ConfigurationProperties',
  places: ['class'],
  needs: "'prefix'",
  metas: [appliedOf(Component)],
  parse: (prefix: string, options?: { schema?: StandardSchemaV1 }) => ({ prefix, schema: options?.schema }),
});
