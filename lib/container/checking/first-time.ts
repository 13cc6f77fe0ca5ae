/** Gives a test that holds only the first time that it sees a pair, so that nothing is reported twice. */
export function firstTimeTest(): (subject: object, finding: unknown) => boolean {
  const seen = new Map<object, Set<unknown>>();
  return (subject, finding) => {
    const findings = seen.get(subject) ?? new Set();
    seen.set(subject, findings);
    return findings.size < findings.add(finding).size;
  };
}
