import { ERRNO } from "../../protocol/errno";
import { type AccountPrivileges, hasGlobalPrivilege } from "./account-privileges";

export interface ReadOnlySetting {
  readonly variable: string;
  readonly errno: number;
}

/** The variable that prevents a login with `privileges` from changing data. */
export function findReadOnlySetting(privileges: AccountPrivileges): ReadOnlySetting | undefined {
  const { variables, flavor } = privileges.settings;
  const isOn = (name: string): boolean => !["OFF", undefined].includes(variables[name]);
  const inTransaction = ["transaction_read_only", "tx_read_only"].find(isOn);
  if (inTransaction) return { variable: inTransaction, errno: ERRNO.readOnlyTransaction };
  if (isOn("innodb_read_only")) return { variable: "innodb_read_only", errno: ERRNO.readOnlyTable };
  const exempt = flavor === "mysql" ? ["SUPER", "CONNECTION_ADMIN"] : ["READ_ONLY ADMIN"];
  const isRefused = isOn("super_read_only") || (isOn("read_only") && !hasGlobalPrivilege(privileges, exempt));
  return isRefused ? { variable: "read_only", errno: ERRNO.preventedByOption } : undefined;
}
