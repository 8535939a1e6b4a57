// What the context package and the command use besides the public entry. None of it is published.
export { appliedOf, defineAnnotation, isAnnotation, isUseOf, lastUse } from './annotations/annotation';
export { CallSite, displayPath } from './annotations/call-site';
export { componentOptionsOf, defineStereotype } from './annotations/component';
export { declaredClasses, declaredIn } from './annotations/declarations';
export { identityOf, spelledFrom } from './annotations/file-identity';
export { assignmentsIn, isClassSyntax, signatureOf } from './annotations/function-text';
export {
  classOfPrototype,
  isClassLike,
  isOnMember,
  isSubclass,
  lineageOf,
  originalsOf,
  prototypeOf,
  siteOf,
  wrappedClassOf,
  useCount,
  usesOn,
  type Member,
  type Use,
} from './annotations/records';
export { NO_DECORATORS, type ChosenFile } from './finding/file-rules';
export { splitPackages } from './finding/package-lists';
export { readSource } from './finding/source-files';
export { isUnpacked, unpackArchive } from './unpacking/unpack-archive';
export { isTypeScript, packageRootOf, Packages, projectRootsOf } from './finding/package-info';
export { assertNotScanned, ModuleLoader, type Origin } from './loading/module-loader';
export { captureCaller, originOf } from './loading/scan-origin';
export { isBundle, NEEDS_PLUGIN, type PluginScan } from './loading/plugin-scans';
export { filesOfScan, scan, type LoadingOptions, type ScanReport } from './scan';
export { hintOnRawDecorators } from './loading/raw-decorators';
export { typesCacheFolder } from './unpacking/cache-folder';
