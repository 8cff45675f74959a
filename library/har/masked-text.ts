import { StringDecoder } from 'node:string_decoder';

/** More than any secret is long, however it is spelt. */
const OVERLAP = 2 ** 14;
const PIECE = 2 ** 18;
const STEP = 257;

/** Masks a body piece by piece, and never ends a piece inside a secret. */
export class MaskedText {
  private readonly decoder = new StringDecoder('utf8');
  private pending = '';

  constructor(private readonly mask: (text: string) => string) {}

  /** Gives the masked text that is ready. */
  add(bytes: Buffer): string {
    this.pending += this.decoder.write(bytes);
    if (this.pending.length < PIECE) return '';
    const cut = this.safeCut();
    const ready = this.pending.slice(0, cut);
    this.pending = this.pending.slice(cut);
    return this.mask(ready);
  }

  end(): string {
    return this.mask(this.pending + this.decoder.end());
  }

  /** A place at which masking the two sides gives the same as masking the whole. */
  private safeCut(): number {
    const { pending, mask } = this;
    let cut = pending.length - OVERLAP;
    for (; cut > OVERLAP; cut -= STEP) {
      const before = pending.slice(cut - OVERLAP, cut);
      const after = pending.slice(cut, cut + OVERLAP);
      if (!/^[\udc00-\udfff]/.test(after) && mask(before) + mask(after) === mask(before + after)) break;
    }
    return cut;
  }
}
