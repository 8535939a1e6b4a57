export * from '@haricot/environment';
export type { Logger, Warning, WarningCode } from '@haricot/core-io/internal';
export {
  Conditional,
  ConditionalOnMissingBean,
  ConditionalOnProperty,
  Profile,
  type Condition,
  type ConditionContext,
} from './decorators/conditions';
export {
  Bean,
  ComponentScan,
  Configuration,
  ConfigurationProperties,
  EnableTypeInjection,
  Import,
  ImportResource,
  PropertySource,
  type BeanOptions,
  type ComponentScanOptions,
} from './decorators/configuration';
export {
  Autowired,
  EventListener,
  Lazy,
  PostConstruct,
  PreDestroy,
  Qualifier,
  Value,
} from './decorators/injection';
export { DependsOn, Order, Primary, Scope } from './decorators/traits';
export { AbstractApplicationContext } from './contexts/abstract-application-context';
export { AnnotationContext, type RegisterBeanOptions } from './contexts/annotation-context';
export { ApplicationContext } from './contexts/application-context';
export type { InspectedBean, InspectedDependency, Inspection } from './diagnostics/diagnostics';
export type { ContextOptions } from './contexts/options';
export { ClassPathXmlApplicationContext, FileSystemXmlApplicationContext } from './contexts/xml-contexts';
export type { BeanDefinition } from './definitions/bean-definition';
export {
  asIs,
  DisposableBean,
  FactoryBean,
  Ordered,
  type BeanPostProcessor,
  type InitializingBean,
  type Lifecycle,
  type SmartInitializingSingleton,
} from './definitions/callbacks';
export {
  all,
  forwardRef,
  lazy,
  mapOf,
  optional,
  provider,
  qualified,
  value,
  type Provider,
} from './definitions/injectables';
export { override } from './definitions/override';
export { ofType } from './definitions/of-type';
export type { BeanDefinitionRegistry } from './definitions/registry';
export type { CustomScope } from './definitions/scopes';
export type { RequestScope } from './engine/requests';
export { ShutdownError } from './engine/shutdown';
export {
  ContextClosedEvent,
  ContextRefreshedEvent,
  ContextStartedEvent,
  ContextStoppedEvent,
} from './contexts/context-events';
export {
  ApplicationEventPublisher,
  type ApplicationEventMulticaster,
  type ApplicationListener,
} from './container/multicaster';
export type {
  BeanDefinitionRegistryPostProcessor,
  BeanFactory,
  BeanFactoryPostProcessor,
  ConfigurableBeanFactory,
} from './container/bean-factory';
export type { LifecycleProcessor } from './container/lifecycle-processor';
export { WiringError, type Problem } from './plan/problems';
