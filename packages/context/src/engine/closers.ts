// This file works out how to close a bean that names no destroy method.
import type { Writable } from 'node:stream';
import { codeOf } from '@haricot/core-io/internal';
import { NOTHING } from '../support/lists';
import { answersToEveryName, readMember, type MemberRef } from '../support/members';

/** An instance with none of these members needs no closing, which is cheap to check. */
export const CLOSING_SIGNS = ['_writableState', Symbol.asyncDispose, Symbol.dispose] as const;

const END_STREAM: MemberRef = { name: 'end', access: { get: () => endAndFlush } };
const DISPOSE_SERVER: MemberRef = { name: Symbol.asyncDispose, access: { get: () => disposeServer } };

export function mayNeedClosing(instance: unknown): boolean {
  return CLOSING_SIGNS.some((sign) => readMember(instance, sign) !== undefined);
}

/** `close` is a common name, so it counts only on the result of a `@Bean` method. */
export function inferClosers(instance: unknown, isFromBeanMethod: boolean): readonly MemberRef[] {
  const has = (name: string | symbol): boolean => typeof readMember(instance, name) === 'function';
  const isStream = readMember(instance, '_writableState') && has('end') && has('on');
  const name = has(Symbol.asyncDispose)
    ? Symbol.asyncDispose
    : has(Symbol.dispose)
      ? Symbol.dispose
      : isFromBeanMethod && has('close') && 'close';
  if ((!isStream && !name) || answersToEveryName(instance)) return NOTHING;
  if (instance === process.stdout || instance === process.stderr) return NOTHING;
  // A stream is ended and flushed, since its own asyncDispose would drop what is still buffered.
  if (isStream && instance instanceof streams().Writable) return [END_STREAM];
  const own = name === Symbol.asyncDispose && has('listen') ? [DISPOSE_SERVER] : name ? [{ name }] : [];
  // A stream from the readable-stream package does not close itself once it has flushed.
  return isStream ? [END_STREAM, ...own] : own;
}

function streams(): typeof import('node:stream') {
  return require('node:stream') as typeof import('node:stream');
}

function endAndFlush(
  this: Writable & { _writableState: { ended?: boolean; finished?: boolean } },
): Promise<void> | undefined {
  const isNative: boolean = (this as object) instanceof streams().Writable;
  if (this.destroyed || (!isNative && this._writableState.finished)) return undefined;
  const flushed = streams().promises.finished(this, { readable: false });
  if (!(this.writableEnded ?? this._writableState.ended)) this.end();
  return flushed;
}

/** Closes a server. It is no failure if the server never listened, or if its owner has closed it already. */
async function disposeServer(this: AsyncDisposable): Promise<void> {
  try {
    await this[Symbol.asyncDispose]();
  } catch (error) {
    if (codeOf(error) !== 'ERR_SERVER_NOT_RUNNING') throw error;
  }
}
