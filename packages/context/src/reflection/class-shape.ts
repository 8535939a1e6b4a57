import { Component, type AbstractClass, type AnnotationType, type ComponentOptions } from '@haricot/scan';
import {
  componentOptionsOf,
  isOnMember,
  isUseOf,
  lineageOf,
  prototypeOf,
  siteOf,
  useCount,
  usesOn,
  type CallSite,
  type Use,
} from '@haricot/scan/internal';
import { PostConstruct, PreDestroy } from '../decorators/injection';
import { defaultName, type BeanDefinition } from '../definitions/bean-definition';
import { FactoryBean } from '../definitions/callbacks';
import { NOTHING } from '../support/lists';
import { hasMethod, type MemberRef } from '../support/members';
import { roleOf } from '../support/other-copies';
import { beanMethodsOf, type BeanMethodShape } from './bean-methods';
import { injectedMembersOf, type InjectedMember } from './injected-members';
import { hasBareConstructor, plainParametersOf, type PlainKey } from './injection-points';
import { ALL_EVENTS_LISTENER, annotatedListenersOf, type ListenerMethod } from './listeners';
import { factoryForOpaque } from './opaque-wrappers';

/** The Aware callbacks are listed in the order in which Spring calls them. */
export const AWARE_METHODS = [
  'setBeanName',
  'setBeanFactory',
  'setEnvironment',
  'setEmbeddedValueResolver',
  'setResourceLoader',
  'setApplicationEventPublisher',
  'setMessageSource',
  'setApplicationContext',
] as const;

/** A class takes part in a context's life by having methods of these names. */
const KNOWN_METHODS = [
  ...AWARE_METHODS,
  ...(['afterPropertiesSet', 'afterSingletonsInstantiated', 'onApplicationEvent', 'getObject'] as const),
  ...(['start', 'stop', 'isRunning', 'isAutoStartup'] as const),
  ...([
    'postProcessBeanDefinitionRegistry',
    'postProcessBeanFactory',
    'postProcessBeforeDestruction',
  ] as const),
  ...(['postProcessBeforeInitialization', 'postProcessAfterInitialization'] as const),
] as const;

export type KnownMethod = (typeof KNOWN_METHODS)[number];

/** A shape holds the annotations of a class and its base classes as plain data. All contexts share it. */
export interface ClassShape {
  /** The class, and then its base classes. */
  readonly lineage: readonly AbstractClass[];
  /** The annotations on the class itself, not on a member or a base class. */
  readonly uses: readonly Use[];
  /** How many annotations the whole lineage has, on members too. */
  readonly useCount: number;
  /** Whether the lineage has no annotation other than `@Component`. */
  readonly isOnlyComponent: boolean;
  readonly defaultName: string;
  readonly site: CallSite | undefined;
  /** The options of the class's `@Component`. */
  readonly options: ComponentOptions | undefined;
  /** See {@link hasBareConstructor} and {@link plainParametersOf}. */
  readonly hasBareConstructor: boolean;
  readonly plainParameters: readonly PlainKey[] | undefined;
  readonly members: readonly InjectedMember[];
  readonly postConstruct: readonly MemberRef[];
  readonly preDestroy: readonly MemberRef[];
  readonly listeners: readonly ListenerMethod[];
  readonly beanMethods: readonly BeanMethodShape[];
  /** The factory that runs in place of `new`, if a decorator has replaced the class with a plain function. */
  readonly factory: BeanDefinition['factory'];
  /** The number of annotations on all classes together when this shape was last found to be up to date. */
  checkedAt: number;
}

/** A bean shape adds the class's callback methods to its shape. Its `listeners` include `onApplicationEvent`. */
export interface BeanShape extends ClassShape {
  readonly methods: ReadonlySet<KnownMethod>;
  readonly isFactoryBean: boolean;
}

const knownMethods = new Set<unknown>(KNOWN_METHODS);
/** Shapes are cached as if their classes had no known method, so most can serve as a bean shape without a copy. */
const shapes = new WeakMap<AbstractClass, BeanShape>();

/** This is the shape of a bean whose class is not declared. */
export const NO_SHAPE: BeanShape = {
  lineage: NOTHING,
  uses: NOTHING,
  useCount: 0,
  isOnlyComponent: true,
  defaultName: '',
  site: undefined,
  options: undefined,
  hasBareConstructor: false,
  plainParameters: undefined,
  methods: new Set(),
  members: NOTHING,
  postConstruct: NOTHING,
  preDestroy: NOTHING,
  listeners: NOTHING,
  beanMethods: NOTHING,
  isFactoryBean: false,
  factory: undefined,
  checkedAt: 0,
};

/** Caches bean shapes for one context only, since a test or a mixin may change a class's methods unnoticed. */
export class BeanShapes {
  private known = new WeakMap<ClassShape, BeanShape>();

  of(type: AbstractClass | undefined): BeanShape {
    const bare = bareShapeOf(type);
    let shape = this.known.get(bare);
    if (!shape)
      this.known.set(bare, (shape = withMethods(bare, bare.lineage[0] && knownMethodsOf(bare.lineage[0]))));
    return shape;
  }

  /** Clears the cache. This is needed whenever the user's code may have changed a prototype. */
  forget(): void {
    this.known = new WeakMap();
  }
}

export const shapeOf: (type: AbstractClass | undefined) => ClassShape = bareShapeOf;

/** A class is read once, and again only if it has been given another annotation since. */
function bareShapeOf(type: AbstractClass | undefined): BeanShape {
  if (typeof type !== 'function') return NO_SHAPE;
  let shape = shapes.get(type);
  if (shape?.checkedAt === useCount()) return shape;
  if (shape?.useCount === usesIn(shape?.lineage ?? NOTHING).length) shape.checkedAt = useCount();
  else shapes.set(type, (shape = read(type)));
  return shape;
}

function read(type: AbstractClass): BeanShape {
  const lineage = lineageOf(type);
  const all = usesIn(lineage);
  // Most classes have no annotated member, and need no closer look.
  const isBare = !all.some(isOnMember);
  const own = lineage.length === 1 ? all : usesOn(type);
  const options = componentOptionsOf(type);
  const isConstructorBare = hasBareConstructor(lineage, all, options?.inject !== undefined);
  return {
    lineage,
    uses: own.every(isOnClass) ? own : own.filter(isOnClass),
    useCount: all.length,
    isOnlyComponent: all.every(isComponent),
    defaultName: defaultName(type),
    site: siteOf(type),
    options,
    hasBareConstructor: isConstructorBare,
    plainParameters: isConstructorBare ? plainParametersOf(type, options?.inject) : undefined,
    methods: NO_SHAPE.methods,
    members: isBare ? NOTHING : injectedMembersOf(lineage),
    postConstruct: isBare ? NOTHING : membersWith(PostConstruct, lineage.toReversed()),
    preDestroy: isBare ? NOTHING : membersWith(PreDestroy, lineage),
    listeners: isBare ? NOTHING : annotatedListenersOf(lineage),
    beanMethods: isBare ? NOTHING : beanMethodsOf(lineage),
    factory: lineage.length === 1 ? factoryForOpaque(type) : undefined,
    isFactoryBean: false,
    checkedAt: useCount(),
  };
}

export function withMethods(bare: BeanShape, methods: ReadonlySet<KnownMethod> | undefined): BeanShape {
  const { lineage, listeners } = bare;
  if (!methods) return bare;
  const hearsAll =
    methods.has('onApplicationEvent') &&
    !listeners.some(({ method }) => method.name === ALL_EVENTS_LISTENER.method.name);
  return {
    ...bare,
    methods,
    listeners: hearsAll ? [...listeners, ALL_EVENTS_LISTENER] : listeners,
    isFactoryBean: methods.has('getObject') && lineage.some((each) => roleOf(each) === roleOf(FactoryBean)),
  };
}

function usesIn(lineage: readonly AbstractClass[]): readonly Use[] {
  return lineage.length === 1 ? usesOn(lineage[0]!) : lineage.flatMap(usesOn);
}

const isOnClass = ({ member }: Use): boolean => !member;
const isComponent = (use: Use): boolean => isUseOf(use, Component);

/** A class has few method names, so listing them is cheaper than probing for each known method. */
function knownMethodsOf(type: AbstractClass): ReadonlySet<KnownMethod> | undefined {
  let found: Set<KnownMethod> | undefined;
  let holder = prototypeOf(type);
  for (; holder && holder !== Object.prototype; holder = Reflect.getPrototypeOf(holder)) {
    for (const name of Object.getOwnPropertyNames(holder))
      if (knownMethods.has(name) && hasMethod(type, name)) (found ??= new Set()).add(name as KnownMethod);
  }
  return found;
}

function membersWith(annotation: AnnotationType, lineage: readonly AbstractClass[]): MemberRef[] {
  return lineage.flatMap(usesOn).flatMap((use) => (isUseOf(use, annotation) ? use.member! : []));
}
