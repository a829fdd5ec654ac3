// The steps that never run here. The sandbox would stop them too, but half a deployment is worse than none.
import { resolve, type ExpressionScope } from '../actions/expressions.ts';
import type { JobSource } from '../actions/jobs.ts';
import type { JobStep } from '../actions/model.ts';
import { anyOf } from '../../basics/regexps.ts';
import type { Invocation } from './types.ts';

const EXPRESSIONS = /\$\{\{.*?\}\}/gs;
const SECRET = /(?<![\w.'-])secrets\b|\bgithub(?:\.token\b|\[\W*token)|toJSON\(\s*github\s*\)/i;
const ROOT = /(?:^|[\s"'`(;&|]|bin\/)(?:sudo|doas)\s/;
const CONTAINERS = /(?:^|[\s"'`(;&|]|bin\/)(?:docker(?:-compose)?|podman|buildah|nerdctl|minikube|kind create)\s/;
const SENDS = anyOf([
  /^(?:npm|pnpm|yarn|bun|lerna|changeset|cargo|poetry|uv|hatch|flit|pdm|make|just|task|rake|vsce|jsr|deno)(?: -\S+)*(?: run| npm)?(?: -\S+)* (?:\w\S*[:_-])?(?:(?:un)?publish|deploy|release)(?![a-z])/,
  /^(?:mvnw?|gradlew?) (?:.* )?(?:\S*:)?(?:deploy|publish(?!ToMavenLocal)|release:)/,
  /^(?:twine upload|gem push|git push|(?:dotnet )?nuget push|mkdocs gh-deploy|helm (?:install|upgrade|push)|(?:terraform|tofu) (?:apply|destroy))/,
  /^(?:gh|aws|gcloud|gsutil|az|kubectl|pulumi|vercel|netlify|wrangler|firebase|flyctl|heroku|serverless|ssh|scp)(?: |$)/,
  /^(?:semantic-release|release-it|goreleaser (?!check)|gh-pages|codecov|coveralls|chromatic|pkg-pr-new)/,
  /^(?:(?:(?:ba)?sh|node|python3?) )?(?:\S*\/)?(?:deploy|publish|release)(?:[_-]\w+)?(?:\.\w+)?(?: |$)/,
]);
const NAMED_TO_SEND = /^\W*(?:deploy|publish)\b/i;

/** Completes "the job …". */
export function jobHazard({ job }: JobSource, scope: ExpressionScope): string | null {
  if (job.uses) return "is another repository's workflow";
  if (job.environment !== null) return 'uses an environment';
  if (job.services !== null) return 'uses services';
  if (job.container !== null && resolve(job.container, scope) !== '') return 'runs in a container';
  if (NAMED_TO_SEND.test(job.name)) return 'deploys or publishes';
  const system = /windows|macos/i.exec(JSON.stringify(resolve(job.runsOn, scope) ?? ''))?.[0];
  return system ? `runs on ${/^w/i.test(system) ? 'Windows' : 'macOS'}` : null;
}

/** A variable of the job or the workflow reaches every step. */
export function usesSecrets({ file, job, caller }: JobSource, step: JobStep): boolean {
  const own = JSON.stringify([file.env, job.env, step.env, step.run]);
  const texts = /\binputs\b/.test(own) ? own + JSON.stringify(caller?.job.with ?? {}) : own;
  return (texts.match(EXPRESSIONS) ?? []).some((expression) => SECRET.test(expression));
}

/** Completes "the step …". */
export function scriptHazard(name: string | null, invocations: Invocation[]): string | null {
  const written = invocations
    .filter(({ line }) => !/^(?:echo|printf) /.test(line))
    .map(({ words }) => `${words.map(({ text }) => text).join(' ')} `);
  if (written.some((text) => ROOT.test(text))) return 'uses sudo';
  if (written.some((text) => CONTAINERS.test(text))) return 'uses containers';
  const sends = NAMED_TO_SEND.test(name ?? '') || invocations.some(({ line }) => SENDS.test(line));
  return sends ? 'deploys or publishes' : null;
}
