// Bots whose conversation comments are notices, unless `asks` says otherwise. One without an entry is heard there only
// when it reviews or names a defect, so an entry is for a bot that quotes other texts, an exception, an ordinary account,
// or the commands that people give it.
import type { Bot } from './bot.ts';
import { CLAUDE_WORKING } from './reviewers.ts';

/** Danger's table of failures, under whatever name it runs. Its warnings stop nothing. */
export const DANGER_FAILS = /<th [^>]{0,100}>\s{0,20}(?:Fails|\d{1,4} Errors?)\s{0,20}<\/th>/;

export const REPORTERS: Bot[] = [
  {
    // Any workflow posts under this name, among them those that run Danger or a model.
    apps: ['github-actions'],
    isFreeForm: true,
    asks: /Recommended focus areas|PR Code Suggestions/i,
    working: CLAUDE_WORKING,
  },
  { apps: ['danger', 'danger-in-peril'], accounts: ['danger-public'] },
  { apps: ['sonarqubecloud', 'sonarcloud'], asks: /Quality Gate\W{0,4}failed/i },
  { apps: ['socket-security'], asks: /Review the following alerts|Potential security issues detected/ },
  {
    apps: ['codacy-production', 'deepsource-io', 'codeclimate', 'qltysh'],
    handles: ['deepsourcebot'],
    isFreeForm: true,
  },
  { apps: ['codecov'], accounts: ['codecov-commenter', 'codecov-io', 'coveralls'] },
  { apps: ['cla-assistant', 'linux-foundation-easycla', 'google-cla'], accounts: ['claassistant', 'googlebot'] },
  { apps: ['vercel', 'netlify', 'cloudflare-workers-and-pages', 'render', 'changeset-bot', 'linear', 'linear-code'] },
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
