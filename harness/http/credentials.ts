import type { Login } from '../runtime/options.ts';
import { basicToken, bestChallenge, type Challenge, nextNonceIn, Signer } from './digest.ts';
import type { Head, Request } from './messages.ts';
import { Slots } from './slots.ts';

/** Sends the request once, with this Authorization. */
export type Attempt<T> = (authorization?: string) => Promise<T>;

/** Waits for something that is not the server's doing, with the time limit set aside. */
export type Patience = <T>(waiting: Promise<T>) => Promise<T>;

/** A server may demand rising counts, so a nonce signs one request at a time. */
interface Nonce {
  signer: Signer;
  turns: Slots;
}

/** A request that has the server to itself and is refused this often has the wrong password. */
const MOST_REFUSALS = 3;
const REMEMBERED_NONCES = 256;

const byLogin = new WeakMap<Login, Credentials>();

/** Answers Digest and Basic. Nothing is sent before the server has asked, so Digest keeps the password off the wire. */
export class Credentials {
  private usesBasic = false;
  private readonly nonces = new Map<string, Nonce>();
  /** Those that no request is using. A request that finds none asks for its own. */
  private readonly idle: Nonce[] = [];
  /** Set once requests side by side have spoilt each other's nonces. */
  private oneAtATime?: Slots;
  private readonly sideBySide = new Set<Promise<unknown>>();

  private constructor(private readonly login: Login) {}

  /** All who use one login share its nonces and their counts: the checks, the streams and a driver. */
  static of(login: Login): Credentials {
    const credentials = byLogin.get(login) ?? new Credentials(login);
    byLogin.set(login, credentials);
    return credentials;
  }

  /** Gives the first response that is no 401, or the 401 that we could not get past. */
  async send<T extends Head>(request: Request, attempt: Attempt<T>, patiently: Patience): Promise<T> {
    if (!this.oneAtATime) {
      const sending = this.answerChallenges(request, attempt, patiently, 1);
      this.sideBySide.add(sending);
      const response = await sending.finally(() => this.sideBySide.delete(sending));
      if (response.status !== 401 || bestChallenge(response)?.scheme !== 'digest') return response;
    }
    this.oneAtATime ??= new Slots(1);
    const leave = await patiently(this.oneAtATime.enter());
    // Those still under way would spoil our nonces, and make the right password look wrong.
    await patiently(Promise.allSettled(this.sideBySide));
    return this.answerChallenges(request, attempt, patiently, MOST_REFUSALS).finally(leave);
  }

  private async answerChallenges<T extends Head>(
    request: Request,
    attempt: Attempt<T>,
    patiently: Patience,
    most: number,
  ): Promise<T> {
    let nonce = this.idle.pop();
    for (let answered = 0; ; answered++) {
      const basic = !nonce && this.usesBasic ? `Basic ${basicToken(this.login)}` : undefined;
      const response = nonce ? await this.signed(nonce, request, attempt, patiently) : await attempt(basic);
      const challenge = response.status === 401 && bestChallenge(response);
      if (!challenge || answered === most || (basic && challenge.scheme === 'basic')) return response;
      this.usesBasic = challenge.scheme === 'basic';
      nonce = this.usesBasic ? undefined : this.nonceOf(challenge);
    }
  }

  private async signed<T extends Head>(
    nonce: Nonce,
    request: Request,
    attempt: Attempt<T>,
    patiently: Patience,
  ): Promise<T> {
    const leave = await patiently(nonce.turns.enter());
    const response = await attempt(nonce.signer.sign(request)).finally(leave);
    if (response.status === 401) return response;
    const next = nextNonceIn(response);
    const { scheme, parameters } = nonce.signer.challenge;
    this.idle.push(next ? this.nonceOf({ scheme, parameters: new Map(parameters).set('nonce', next) }) : nonce);
    return response;
  }

  /** A nonce that the server hands out again goes on counting. */
  private nonceOf(challenge: Challenge): Nonce {
    const key = JSON.stringify(['realm', 'nonce', 'opaque', 'algorithm'].map((name) => challenge.parameters.get(name)));
    const nonce = this.nonces.get(key) ?? { signer: new Signer(this.login, challenge), turns: new Slots(1) };
    this.nonces.set(key, nonce);
    if (this.nonces.size > REMEMBERED_NONCES) this.nonces.delete(this.nonces.keys().next().value as string);
    return nonce;
  }
}
