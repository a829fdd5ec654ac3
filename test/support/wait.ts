export { until } from '../../bench/rig/wait.ts';
