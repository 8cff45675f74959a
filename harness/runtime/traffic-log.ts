import type { HeaderList } from '../../schemas/result.ts';

/** A request with all of its headers. */
export interface LoggedRequest {
  method: string;
  url: URL;
  headers: HeaderList;
  body?: Buffer;
}

/** Is told of every request that goes out, also those of a login, a probe or a driver. */
export interface TrafficLog {
  begin(request: LoggedRequest): LoggedExchange;
}

export interface LoggedExchange {
  respond(head: { status: number; headers: HeaderList }, httpVersion: string | undefined): void;
  /** With its codings undone. */
  data(bytes: Buffer): void;
  /** `trouble` says why the response is not whole. Only the first call counts. */
  end(trouble?: string): void;
}
