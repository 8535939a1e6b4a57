import { extname } from 'node:path';
import type { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { FileSystemResourceLoader } from 'haricot';
import { RestController, Route } from './annotations';
import { HttpError } from './http-error';
import { ServerSettings } from './server-settings';

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

@RestController({ path: '/*' })
export class StaticController {
  private readonly webRoot: FileSystemResourceLoader;

  constructor(settings: ServerSettings) {
    this.webRoot = new FileSystemResourceLoader(settings.webRoot);
  }

  @Route({ method: 'GET' })
  async file(request: FastifyRequest<{ Params: { '*': string } }>, reply: FastifyReply): Promise<Readable> {
    const path = request.params['*'] || 'index.html';
    // The slash keeps a path like `file:…` from being read as a URL; the loader confines the rest.
    const file = this.webRoot.getResource(`/${path}`);
    if (!(await file.isReadableAsync())) throw new HttpError(404, 'not-found');
    reply.type(CONTENT_TYPES[extname(path)] ?? 'application/octet-stream');
    return file.getInputStream();
  }
}
