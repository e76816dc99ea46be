import { Refusal } from "../../core/data/errors.js";

/** Takes it as it is pasted, with any line ends and any text around it, and stores it on three lines. */
export function checkCertificate(text: string, path: string): string {
  const [, rest = "", another] = text.split("-----BEGIN CERTIFICATE-----", 3);
  const end = rest.indexOf("-----END CERTIFICATE-----");
  const base64 = rest.slice(0, Math.max(0, end)).replace(/\s+|\\[rn]/g, "");
  if (another !== undefined || text.includes("PRIVATE KEY"))
    throw new Refusal(`${path}: must be the CA's certificate alone`);
  if (!base64.startsWith("MI") || base64.length % 4 !== 0 || /[^\w+/=]|_/.test(base64))
    throw new Refusal(
      `${path}: must be a certificate in PEM form, from -----BEGIN CERTIFICATE----- to its end`,
    );
  return `-----BEGIN CERTIFICATE-----\n${base64}\n-----END CERTIFICATE-----`;
}
