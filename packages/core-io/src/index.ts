export { HaricotError, type ErrorCode } from './errors';
