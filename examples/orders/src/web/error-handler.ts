import type { FastifyReply, FastifyRequest } from 'fastify';
import { Component, MessageSource } from 'haricot';
import { ZodError } from 'zod';
import { localeOf } from './caller';
import { HttpError } from './http-error';

/** Answers every failure with a localised message, and keeps the details for the log. */
@Component
export class ErrorHandler {
  constructor(private readonly messages: MessageSource) {}

  handle(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
    const { status, code, args } = toHttpError(error);
    if (status >= 500) request.log.error(error);
    const message = this.messages.getMessage(code, args, { locale: localeOf(request.headers) });
    reply.code(status).send({ code, message });
  }
}

function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof ZodError) return new HttpError(400, 'request.invalid');
  // Fastify's own refusals, such as malformed JSON.
  if (error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500) {
    return new HttpError(Number(error.statusCode), 'request.invalid');
  }
  return new HttpError(500, 'server.error');
}
