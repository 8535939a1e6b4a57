// The seam for definitions that come from files, not from decorators. packages/xml is the one such reader.
import type { ErrorCode } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass, Injectable } from '@haricot/scan';
import type { BeanDefinition } from './bean-definition';
import type { ContextSetup } from './context-setup';
import type { Registry } from './registry';

/** Reads the files at some locations, and registers their definitions. */
export type DefinitionReader = (locations: readonly string[], target: ReadingTarget) => Task<void>;

/** Where a reader puts its definitions, and what it leaves to the container. */
export interface ReadingTarget {
  readonly registry: Registry;
  readonly setup: ContextSetup;
  scan(basePackages: string[]): Task<void>;
  isProfileActive(expressions: readonly string[], place: string): Task<boolean>;
}

/** What a reader can decide about one of its beans only when the plan is made. */
export interface Completion {
  /** Gives all of the bean's arguments. Only a parameter that plainly wants a bean is filled besides. */
  readonly argumentsOf?: (bean: BeanToComplete) => readonly Injectable[] | undefined;
  /** Gives the init and destroy methods for an instance of this class. */
  callbacksOf(definition: BeanDefinition, type: AbstractClass | undefined): Callbacks;
}

export type Callbacks = Pick<BeanDefinition, 'initMethod' | 'destroyMethod'>;

/** In a list of arguments, it leaves a parameter to its own type and annotations. */
export const LEFT_OUT = Symbol('left out');

/** What a reader may know of a bean in the plan. */
export interface BeanSummary {
  readonly definition: BeanDefinition;
  /** What messages call it. */
  readonly label: string;
  isOfType(type: AbstractClass): boolean;
}

export interface BeanToComplete extends BeanSummary {
  parameterName(index: number): string;
  /** The one bean that a key stands for, if there is one. */
  beanFor(key: Injectable): BeanSummary | undefined;
  /** Whether some bean has exactly this class, here or in a parent context. */
  hasBeanOfClass(type: AbstractClass): boolean;
  report(where: string, code: ErrorCode, headline: string, fix: string): void;
}
