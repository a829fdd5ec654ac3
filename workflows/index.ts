export { outageWorkflow } from './outage/workflow.ts';
export { pullRequestWorkflow } from './pull-request/workflow.ts';
export { repositoryWorkflow } from './repository/workflow.ts';
