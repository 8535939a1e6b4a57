// What packages/xml uses. None of it is published.
export { type BeanDefinition } from './definitions/bean-definition';
export { type ContextSetup } from './definitions/context-setup';
export {
  LEFT_OUT,
  type DefinitionReader,
  type BeanSummary,
  type BeanToComplete,
  type Completion,
  type ReadingTarget,
} from './definitions/definition-reader';
export { composite, provider, reference, value } from './definitions/injectables';
export { type Registry } from './definitions/registry';
export { draftClass } from './reflection/class-definitions';
export { hasMember, mayAddMembers, methodsOf } from './reflection/instance-members';
export { DATA_TYPES, inheritedEmitted, isSpecificClass } from './reflection/metadata';
export { constructorPoints } from './reflection/injection-points';
export { callMethod, hasMethod } from './support/members';
