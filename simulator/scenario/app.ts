import { generateKeyPairSync } from 'node:crypto';
import { accountOf } from '../model/accounts.ts';
import { found } from '../model/refusal.ts';
import { findRepo } from '../model/repos.ts';
import type { App, World } from '../model/types.ts';
import { installationShape } from '../rest/accounts.ts';
import { repoShape } from '../rest/shapes.ts';

export interface AppOptions {
  slug?: string;
  /** Only reported. Unset, it has all that pr-shepherd needs. */
  permissions?: Record<string, string>;
  tokenLifetimeMs?: number;
}

/** A GitHub App with one installation, which covers every repository that it was not removed from. */
export class SimulatedApp {
  readonly appId: number;
  readonly installationId: number;
  readonly login: string;
  readonly privateKey: string;
  readonly #world: World;
  readonly #apiUrl: string;
  readonly #app: App;

  constructor(world: World, apiUrl: string, options: AppOptions) {
    const { slug = 'shepherd-app', permissions, tokenLifetimeMs = 3_600_000 } = options;
    const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    this.appId = ++world.lastId;
    this.installationId = ++world.lastId;
    this.login = `${slug}[bot]`;
    this.privateKey = privateKey.export({ type: 'pkcs1', format: 'pem' }).toString();
    this.#world = world;
    this.#apiUrl = apiUrl;
    this.#app = {
      appId: this.appId,
      installationId: this.installationId,
      slug,
      account: accountOf(world, this.login),
      publicKey,
      permissions,
      tokenLifetimeMs,
      isSuspended: false,
      removedFrom: new Set(),
    };
    world.apps.push(this.#app);
    this.#announce('installation', 'created');
  }

  env(): Record<string, string> {
    return { GITHUB_API_URL: this.#apiUrl, GITHUB_APP_ID: String(this.appId), GITHUB_APP_PRIVATE_KEY: this.privateKey };
  }

  install(repo: { fullName: string }): void {
    this.#setInstalled(repo.fullName, 'added');
  }

  uninstall(repo: { fullName: string }): void {
    this.#setInstalled(repo.fullName, 'removed');
  }

  suspend(): void {
    this.#app.isSuspended = true;
    this.#announce('installation', 'suspend');
  }

  unsuspend(): void {
    this.#app.isSuspended = false;
    this.#announce('installation', 'unsuspend');
  }

  #setInstalled(name: string, action: 'added' | 'removed'): void {
    const repo = found(findRepo(this.#world, name));
    if (action === 'added') this.#app.removedFrom.delete(repo);
    else this.#app.removedFrom.add(repo);
    const lists = { repositories_added: [], repositories_removed: [], [`repositories_${action}`]: [repoShape(repo)] };
    this.#announce('installation_repositories', action, lists);
  }

  #announce(name: string, action: string, lists: object = {}): void {
    const extra = { installation: installationShape(this.#app), ...lists };
    this.#world.announce({ name, action, by: accountOf(this.#world, 'maintainer'), extra });
  }
}
