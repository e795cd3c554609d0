/**
 * A command that runs `file` with either server's client, in cmd, PowerShell or sh. PowerShell has no `<`. Since 9.4,
 * MySQL's client rejects `source` without `--commands`; `--loose-` lets other clients ignore that option.
 */
export function formatClientCommand(file: string): string {
  return `mysql -u root -p --loose-commands -e "source ${file}"`;
}

export const CLIENT_HINT =
  "With MariaDB the program may be called mariadb; its warning about --loose-commands is harmless. On Linux and with Homebrew, put sudo first.";
