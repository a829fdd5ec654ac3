// The errors' words say nothing, so only what the CLI makes of the status can classify them.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { HOUR, MINUTE } from '../../core/basics/duration.ts';
import { KEY, KEY_NAMES, KINDS, withClis, worker } from './installed.ts';

const message = 'No.';

withClis.each(KINDS)('%s', (kind) => {
  it.each([
    [401, 'blocked'],
    [429, 'usage-limit'],
    [529, 'usage-limit'],
    [400, 'failed'],
  ])('whose provider answers %i ends as %s', async (status, outcome) => {
    const host = await worker(kind, () => ({ status, error: { code: status, message } }));
    // Its built-in provider tries thirty times, and cannot be told otherwise.
    const impatient = `model_provider = "own"\n[model_providers.own]\nname = "Own"\nbase_url = "${host.url}/v1"\nrequest_max_retries = 0\nstream_max_retries = 0\n`;
    appendFileSync(join(host.home, '.codex', 'config.toml'), impatient);
    expect(await host.work({})).toMatchObject({ outcome, usage: { runs: outcome === 'failed' ? 1 : 0 } });
    expect(host.requests).not.toEqual([]);
  });

  it('with no login is blocked, and the mend is named', async () => {
    const host = await worker(kind, () => ({ status: 401, error: { code: 401, message } }));
    delete host.env[KEY_NAMES[kind]];
    expect(await host.work({})).toMatchObject({ outcome: 'blocked', reason: expect.stringMatching(/Set \w+_API_KEY/) });
  });

  it('waits until a usage limit resets', async () => {
    const resetsAt = Date.now() + 3 * HOUR;
    const seconds = Math.floor(resetsAt / 1000);
    const limits = {
      claude: {
        error: { type: 'rate_limit_error', message },
        headers: {
          'anthropic-ratelimit-unified-status': 'rejected',
          'anthropic-ratelimit-unified-reset': String(seconds),
          'anthropic-ratelimit-unified-representative-claim': 'five_hour',
        },
      },
      codex: { error: { type: 'usage_limit_reached', message, resets_at: seconds } },
      gemini: {
        error: {
          code: 429,
          message: 'Your quota will reset after 3h0m0s.',
          details: [{ '@type': 'type.googleapis.com/google.rpc.RetryInfo', retryDelay: '10800s' }],
        },
      },
    };
    const host = await worker(kind, () => ({ status: 429, ...limits[kind] }));
    if (kind === 'claude') Object.assign(host.env, { ANTHROPIC_API_KEY: undefined, CLAUDE_CODE_OAUTH_TOKEN: KEY });

    const outcome = await host.work({});

    expect(outcome).toMatchObject({ outcome: 'usage-limit' });
    expect(Math.abs(outcome['resetsAt'] - resetsAt)).toBeLessThan(3 * MINUTE);
  });
});
