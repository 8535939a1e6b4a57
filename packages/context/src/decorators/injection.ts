import type { ValueType } from '@haricot/environment';
import type {
  AbstractClass,
  Annotation,
  AnnotationType,
  Decorator,
  Injectable,
  MemberDecorator,
} from '@haricot/scan';
import { defineAnnotation } from '@haricot/scan/internal';

/** A decorator that takes no argument, with or without parentheses. */
export type Marker = AnnotationType<object> & Decorator & (() => Decorator);

/** A decorator that takes these arguments, and is recorded with these options. */
export type Configurable<Args extends unknown[], Options> = AnnotationType<Options> &
  ((...args: Args) => Decorator);

/**
 * Injects a field, a setter, a method's parameters or one parameter: by the given key, or else by the
 * declared type. A method takes a key for each parameter, as arguments or as a list.
 * Only the list compiles where the second key is a name.
 */
export const Autowired: MemberDecorator &
  Configurable<Injectable[] | [keys: readonly Injectable[]], { keys: readonly Injectable[] }> =
  defineAnnotation({
    name: 'Autowired',
    places: ['field', 'setter', 'method', 'parameter'],
    takesClass: true,
    parse: (...keys: Injectable[]) => ({ keys: keys.flat() }),
  });

/** Injects text with `${key:default}` placeholders, converted to the given or the declared type. */
export const Value: Configurable<[text: string, type?: ValueType], { text: string; type?: ValueType }> =
  defineAnnotation({
    name: 'Value',
    places: ['field', 'setter', 'method', 'parameter'],
    needs: "'${key}'",
    parse: (text: string, type?: ValueType) => ({ text, type }),
  });

/** On a bean, a label to be chosen by. Where a bean is injected, takes only those with this label or name. */
export const Qualifier: Annotation<string> = defineAnnotation({ name: 'Qualifier', needs: "'label'" });

/** On a bean, delays it until it is needed. Where a bean is injected, gives a proxy, as `lazy()` does. */
export const Lazy: Decorator & Configurable<[isLazy?: boolean], boolean> = defineAnnotation({ name: 'Lazy' });

/** Runs a method once the bean's dependencies are injected. The context waits for a promise. */
export const PostConstruct: Marker = defineAnnotation({ name: 'PostConstruct', places: ['method'] });

/** Runs a method when the bean is destroyed, before the beans that it needs are. */
export const PreDestroy: Marker = defineAnnotation({ name: 'PreDestroy', places: ['method'] });

/** Calls a method with each event of these classes or their subclasses. Default: its parameter's type. */
export const EventListener: MemberDecorator &
  Configurable<AbstractClass[] | [types: readonly AbstractClass[]], { types: readonly AbstractClass[] }> =
  defineAnnotation({
    name: 'EventListener',
    cited: true,
    places: ['method'],
    takesClass: true,
    parse: (...types: AbstractClass[]) => ({ types: types.flat() }),
  });
