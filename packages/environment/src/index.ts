export { MessageSource, type MessageOptions } from './messages/message-source';
export { ResourceBundleMessageSource } from './messages/resource-bundle-message-source';
export type { Converted, ValueType } from './sources/conversion';
export { Environment, type PropertyLookup, type PropertySources } from './sources/environment';
