// This is the seam for definitions that come from files, not from decorators. packages/xml is its only reader.
import type { ErrorCode } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass, Injectable } from '@haricot/scan';
import type { BeanDefinition } from './bean-definition';
import type { ContextSetup } from './context-setup';
import type { Registry } from './registry';

/** Reads the files at some locations, and registers their definitions. */
export type DefinitionReader = (locations: readonly string[], target: ReadingTarget) => Task<void>;

/** A reader registers its definitions here, and calls back for the work that it leaves to the container. */
export interface ReadingTarget {
  readonly registry: Registry;
  readonly setup: ContextSetup;
  scan(basePackages: string[]): Task<void>;
  isProfileActive(expressions: readonly string[], place: string): Task<boolean>;
}

/** A completion holds the decisions about a bean that its reader can make only when the bean is planned. */
export interface Completion {
  /** Returns all the bean's arguments. A required parameter beyond them is still injected if its type is a class. */
  readonly argumentsOf?: (bean: BeanToComplete) => readonly Injectable[] | undefined;
  /** Gives the init and destroy methods for an instance of this class. */
  callbacksOf(definition: BeanDefinition, type: AbstractClass | undefined): Callbacks;
}

export type Callbacks = Pick<BeanDefinition, 'initMethod' | 'destroyMethod'>;

/** In a list of arguments, this marks a parameter that is injected by its own type and annotations. */
export const LEFT_OUT = Symbol('left out');

/** A summary is the part of a planned bean that a reader may see. */
export interface BeanSummary {
  readonly definition: BeanDefinition;
  /** The name that messages use for the bean. */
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
