// Bots whose conversation comments are notices, unless `asks` says otherwise. That is also how an app that nobody
// knows is taken, so one needs an entry only for an exception, an ordinary account, or the commands that people give it.
import type { Bot } from './bot.ts';
import { CLAUDE_WORKING } from './reviewers.ts';

/** Danger's table of failures. Its warnings stop nothing. */
export const DANGER_FAILS = /<th [^>]{0,100}>\s{0,20}(?:Fails|\d{1,4} Errors?)\s{0,20}<\/th>/;

export const REPORTERS: Bot[] = [
  {
    // Any workflow posts under this name, among them those that run Danger or a model.
    apps: ['github-actions'],
    asks: new RegExp(
      `${DANGER_FAILS.source}|^\\W{0,4}Claude finished|^#{1,3} [^\\n]{0,30}\\b(?:(?:code|pr|ai|pull request|security) review|review summary)\\b|^#{1,3} \\W{0,4}review(?::| of |$)|<!--[^>]{0,40}\\b(?:ai|code|claude|codex|gemini)[-_ ]review|Recommended focus areas|PR Code Suggestions`,
      'im',
    ),
    working: CLAUDE_WORKING,
  },
  { apps: ['danger', 'danger-in-peril'], asks: DANGER_FAILS },
  { apps: ['sonarqubecloud', 'sonarcloud'], asks: /Quality Gate\W{0,4}failed/i },
  { apps: ['socket-security'], asks: /Review the following alerts|Potential security issues detected/ },
  { apps: ['codacy-production', 'deepsource-io', 'codeclimate', 'qltysh'], handles: ['deepsourcebot'] },
  { apps: ['codecov'], accounts: ['codecov-commenter', 'codecov-io', 'coveralls'] },
  { apps: ['cla-assistant', 'linux-foundation-easycla', 'google-cla'], accounts: ['claassistant', 'googlebot'] },
  { apps: ['vercel', 'netlify', 'cloudflare-workers-and-pages', 'render', 'changeset-bot', 'linear'] },
  { apps: ['graphite-app', 'sentry', 'sentry-io', 'seer-by-sentry'], handles: ['seer'] },
  { apps: ['dependabot', 'renovate', 'mergify', 'bors', 'google-labs-jules'], handles: ['mergifyio', 'jules'] },
  {
    accounts: [
      'rustbot',
      'bors',
      'elasticmachine',
      'ansibot',
      'rust-timer',
      'azure-pipelines',
      'llvmbot',
      'flinkbot',
      'msftclas',
    ],
  },
];
