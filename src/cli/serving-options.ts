export { helpersOption, refuseJson, timeLimitOption, type ServingOptions } from './arguments';
