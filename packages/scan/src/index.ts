export {
  createAnnotation,
  findAnnotation,
  type Annotation,
  type AnnotationType,
  type Decorator,
  type MemberDecorator,
} from './annotations/annotation';
export { findAnnotatedMethods, type AnnotatedMethod } from './annotations/annotated-methods';
export {
  Component,
  Controller,
  Repository,
  Service,
  type ComponentOptions,
  type Stereotype,
} from './annotations/component';
export {
  InjectionToken,
  type Dependency,
  type Fits,
  type Injectable,
  type Injected,
  type InjectedArguments,
  type Key,
} from './annotations/keys';
export type { AbstractClass, Class } from './annotations/records';
export { ComponentScanner, type ScanResult } from './component-scanner';
export type { SkippedFile } from './finding/file-rules';
export { filter, type TypeFilter } from './finding/filters';
export type { ScanOptions } from './scan';
