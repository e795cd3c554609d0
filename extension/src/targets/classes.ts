export type ClassRole = "connection" | "cursor";

const ROLES: ReadonlyMap<string, ClassRole> = new Map([
  ["Connector", "connection"],
  ["MySQL_Connection", "connection"],
  ["ESP32_MySQL_Connection", "connection"],
  ["MySQL_Cursor", "cursor"],
  ["MySQL_Query", "cursor"],
  ["ESP32_MySQL_Query", "cursor"],
]);

export function getClassRole(name: string): ClassRole | undefined {
  return ROLES.get(name);
}

/** The bundled library's `MySQL_Queue<capacity, values...>`. */
export const QUEUE_CLASS = "MySQL_Queue";
