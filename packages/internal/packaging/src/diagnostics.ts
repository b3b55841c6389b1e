import ts from 'typescript';

/** Words a compiler error as `name:line: message`, for code that starts on `firstLine`. */
export function describeDiagnostic(found: ts.Diagnostic, name: string, firstLine = 1): string {
  const line = found.file?.getLineAndCharacterOfPosition(found.start ?? 0).line ?? 0;
  return `${name}:${firstLine + line}: ${ts.flattenDiagnosticMessageText(found.messageText, '\n')}`;
}
