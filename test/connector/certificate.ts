import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { createTempDirectory } from "../testbed/files";

/** The paths of a new self-signed certificate and of its private key. */
export function createCertificate(): { certificate: string; key: string } {
  const directory = createTempDirectory();
  const [certificate, key] = [join(directory, "certificate.pem"), join(directory, "key.pem")];
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost".split(" ");
  execFileSync("openssl", [...request, "-out", certificate, "-keyout", key], { stdio: "ignore" });
  return { certificate, key };
}
