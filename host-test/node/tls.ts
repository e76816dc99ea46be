/** The chip's TLS as node:tls can play it: the same offer, the same rule for names, and the same reasons. */
import { X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import type { ConnectionOptions } from "node:tls";

/** As in wattlet-tls-reasons.h. */
export const REASONS = {
  badCa: "the CA certificate in the settings cannot be read",
  wrongCa: "the broker's certificate is not signed by the CA in the settings",
  wrongName: "the broker's certificate is not for ",
  expired: "the broker's certificate, or its CA's, has expired",
  notYetValid: "the broker's certificate, or its CA's, is not valid yet; check the clock",
  notTls: "the broker does not speak TLS on this port",
  refused: "the broker ended the TLS handshake; it may want a client certificate or another cipher",
};

function isForHost(certificate: X509Certificate, host: string): boolean {
  const subject = certificate.subjectAltName === undefined ? "always" : "never";
  if (!isIP(host)) return certificate.checkHost(host, { subject, partialWildcards: false }) !== undefined;
  if (subject === "never") return certificate.checkIP(host) !== undefined;
  return certificate.subject.split("\n").includes(`CN=${host}`);
}

/** OpenSSL checks the chain. */
export function tlsOptions(host: string, ca: string): object {
  const options: ConnectionOptions & { allowPartialTrustChain: boolean } = {
    // In a list, since an empty string would mean Node's own CAs.
    ca: [ca],
    allowPartialTrustChain: true,
    rejectUnauthorized: true,
    minVersion: "TLSv1.2",
    maxVersion: "TLSv1.2",
    ciphers: "ECDHE-ECDSA-AES128-GCM-SHA256:ECDHE-RSA-AES128-GCM-SHA256",
    ecdhCurve: "P-256:P-384",
    checkServerIdentity: (_host, { raw }) =>
      isForHost(new X509Certificate(raw), host)
        ? undefined
        : Object.assign(new Error(), { code: "HOSTNAME_MISMATCH" }),
  };
  // MQTT.js passes them on to node:tls, though its types know few of them.
  return options;
}

/** For an error during the handshake. */
export function tlsReasonFor(error: Error, host: string, ca: string): string | undefined {
  const { code = "", syscall } = error as NodeJS.ErrnoException;
  if (syscall === "connect" || syscall === "getaddrinfo") return undefined;
  if (code === "ECONNRESET" || /wrong.version.number/i.test(code + error.message)) return REASONS.notTls;
  if (code === "EPROTO" || code.startsWith("ERR_SSL")) return REASONS.refused;
  if (code === "HOSTNAME_MISMATCH") return REASONS.wrongName + host;
  if (code === "CERT_HAS_EXPIRED") return REASONS.expired;
  if (code === "CERT_NOT_YET_VALID") return REASONS.notYetValid;
  try {
    new X509Certificate(ca);
  } catch {
    return REASONS.badCa;
  }
  return /CERT|SIGNATURE|INVALID_CA|INVALID_PURPOSE|PATH_LENGTH/.test(code) ? REASONS.wrongCa : undefined;
}
