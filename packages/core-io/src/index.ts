export { ClassPath } from './classpath/class-path';
export { ClassPathResource } from './classpath/class-path-resource';
export type { ClassPathRoot } from './classpath/roots';
export { HaricotError, type ErrorCode } from './support/errors';
export type { ResourceLimits } from './support/limits';
export { PathMatchingResourcePatternResolver } from './loading/pattern-resolver';
export {
  DefaultResourceLoader,
  FileSystemResourceLoader,
  ResourceLoader,
  ResourcePatternResolver,
  type ProtocolResolver,
} from './loading/resource-loader';
export { AntPathMatcher, type PathMatcher } from './paths/ant-path-matcher';
export { cleanPath } from './paths/clean-path';
export { ArchiveResource } from './resources/archive-resource';
export { FileSystemResource } from './resources/file-system-resource';
export { BufferResource, StreamResource } from './resources/memory-resources';
export { Resource } from './resources/resource';
export { UrlResource } from './loading/url-resource';
