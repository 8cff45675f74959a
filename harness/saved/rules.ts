import type { JsonObject } from '../json/values.ts';
import type { Answer } from '../resources/answers.ts';
import type { Kind } from '../resources/kind.ts';
import { ExtensionPoint } from '../resources/protocol.ts';
import type { Resource } from '../resources/resource.ts';
import type { Site } from '../resources/site.ts';
import type { Recorder } from '../verdicts/recorder.ts';
import type { SavedMessage, SavedPair, Side } from './message.ts';
import type { SavedSession } from './session.ts';

/** A request and its response, with what they and the IRDs beside them say about the resource. */
export interface SavedExchange extends SavedPair {
  /** The IRDs that were given with it. There may be none. */
  site: Site;
  /** The entry of its resource, if one of them has it. */
  resource?: Resource;
  kind?: Kind;
  /** Set if the message could as well be of another kind with the same media type. */
  guessed?: boolean;
  /** The body of the request, if that is a JSON object. */
  input?: JsonObject;
  /** Set if the request breaks a rule. */
  faulty?: boolean;
  /** Set if another resource serves the answer in place of its own, so that its headers are that one's. */
  isCarried?: boolean;
  /** The exchange whose redirect it follows. */
  redirectedFrom?: SavedExchange;
}

/** The input for a resource, from a request of its own or from inside another. */
export interface SavedInput {
  input: JsonObject;
  kind: Kind;
  resource?: Resource;
  exchange: SavedExchange;
  recorder: Recorder;
}

/** An answer that has been read. */
export interface SavedAnswer {
  exchange: SavedExchange;
  message: SavedMessage;
  /** Its entry, or a stand-in. */
  resource: Resource;
  content: Answer;
  /** Its request, if we have all of that and it is valid. */
  input?: JsonObject;
}

/** A member by which a body that was saved alone shows its media type. */
export interface Sign {
  mediaType: string;
  side: Side;
  path: string[];
}

type Done = Promise<unknown> | unknown;

/** What an RFC says about saved messages, beyond the declarations of its kinds. Each function is asked about all kinds. */
export interface SavedRules {
  /** Beside the data members and the request members of the kinds. */
  signs?: Sign[];
  /** The media types of responses that are no answer of a kind, such as errors. */
  responseTypes?: string[];
  /** The kind of an answer whose media type alone does not settle that. */
  kindOf?(answer: SavedMessage): Kind | undefined;
  /** What an answer shows of a request that we lack, as far as its reader needs that. */
  impliedInput?(kind: Kind, answer: SavedMessage): JsonObject | undefined;
  /** False if an answer that was saved without its URL cannot be from this entry. */
  fits?(resource: Resource, answer: SavedMessage): boolean;
  /** Chooses the checks that the IRDs get, and runs them. */
  judgeDirectories?(site: Site, messages: SavedMessage[], session: SavedSession): Done;
  /** The rules that bind clients: on a whole request, and on the input for one resource. */
  judgeRequest?(exchange: SavedExchange, session: SavedSession): Done;
  judgeInput?(input: SavedInput, session: SavedSession): Done;
  /** True for a resource that takes a POST, and that a request for updates can name without any input. */
  needsNoInput?(resource: Resource): boolean;
  /** Gives true if it has judged the response in place of the kind's reader. The latest RFC is asked first. */
  judgeResponse?(exchange: SavedExchange, session: SavedSession): Promise<boolean> | boolean;
  /** True for a response that it will judge in `judgeTogether`. */
  postpones?(exchange: SavedExchange): boolean;
  /** Holds an answer against its request and the other answers, once all have been read. */
  judgeAnswer?(answer: SavedAnswer, session: SavedSession): Done;
  /** Runs last, for what takes several exchanges, such as a stream and the requests that control it. */
  judgeTogether?(exchanges: SavedExchange[], session: SavedSession): Done;
}

export const savedRules = new ExtensionPoint<SavedRules>();
