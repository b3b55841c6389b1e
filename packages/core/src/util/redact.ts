const SECRETS: ReadonlyArray<readonly [RegExp, string]> = [
  [/\b(Bearer\s+)[\w.~+/=-]{6,}/gi, '$1[redacted]'],
  [/\b(authorization["']?\s*[:=]\s*["']?Basic\s+)[\w+/=]+/gi, '$1[redacted]'],
  [/\b(https?:\/\/)[^\s/@]+@/gi, '$1[redacted]@'],
  // Signed URLs and upload sessions carry their authority in the query.
  [/\b(https?:\/\/[^\s?"']+\?)[^\s"']+/gi, '$1[redacted]'],
  [
    /\b((?:access_?token|refresh_?token|client_?secret|secret_?access_?key|password|signature)["']?\s*[:=]\s*["']?)[^\s"'&,]+/gi,
    '$1[redacted]',
  ],
];

/** Blanks the usual shapes of credentials in text that came from an SDK or a service. */
export function redact(text: string): string {
  return SECRETS.reduce((clean, [secret, blank]) => clean.replace(secret, blank), text);
}
