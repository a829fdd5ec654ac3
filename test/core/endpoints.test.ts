import { expect, it } from '@jest/globals';
import { githubEndpoints, githubHost } from '../../core/api/endpoints.ts';

const CLOUD = ['github.com', 'https://api.github.com', 'https://api.github.com/graphql'];
const SERVER = ['git.example.com', 'https://git.example.com/api/v3', 'https://git.example.com/api/graphql'];
const RESIDENT = ['acme.ghe.com', 'https://api.acme.ghe.com', 'https://api.acme.ghe.com/graphql'];

it.each([
  [{}, CLOUD],
  [{ GITHUB_API_URL: '', GITHUB_GRAPHQL_URL: ' ', GH_HOST: '' }, CLOUD],
  [{ GITHUB_API_URL: 'https://api.github.com/' }, CLOUD],
  [{ GH_HOST: 'GitHub.com' }, CLOUD],
  [{ GH_HOST: 'api.github.com' }, CLOUD],
  [{ GH_HOST: 'git.example.com' }, SERVER],
  [{ GH_HOST: 'https://git.example.com/' }, SERVER],
  [{ GITHUB_API_URL: ' https://git.example.com:443/api/v3/\n', GH_HOST: 'other.example.com' }, SERVER],
  [{ GH_HOST: 'acme.ghe.com' }, RESIDENT],
  [{ GITHUB_API_URL: 'https://api.acme.ghe.com' }, RESIDENT],
  [
    { GITHUB_API_URL: 'http://127.0.0.1:8080' },
    ['127.0.0.1:8080', 'http://127.0.0.1:8080', 'http://127.0.0.1:8080/graphql'],
  ],
  [
    { GH_HOST: 'git.example.com', GITHUB_GRAPHQL_URL: 'https://gql.example.com/' },
    [SERVER[0], SERVER[1], 'https://gql.example.com'],
  ],
])('finds the endpoints for %j', (env, [host, restUrl, graphqlUrl]) => {
  expect(githubEndpoints(env)).toEqual({ host, restUrl, graphqlUrl });
  expect(githubHost(env)).toBe(host);
});

it.each([
  ['GITHUB_API_URL', 'git.example.com/api/v3'],
  ['GITHUB_API_URL', 'ftp://git.example.com'],
  ['GITHUB_API_URL', 'https://me:hunter2@git.example.com'],
  ['GITHUB_GRAPHQL_URL', 'https://git.example.com/graphql?token=hunter2'],
  ['GH_HOST', 'git.example.com/acme'],
  ['GH_HOST', 'git.example.com:port'],
])('refuses %s=%s by name, without quoting a password', (name, value) => {
  expect(() => githubEndpoints({ [name]: value })).toThrow(new RegExp(`^${name} must be (?!.*hunter2)`));
});
