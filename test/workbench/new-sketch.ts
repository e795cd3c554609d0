import type { Workbench } from "../testbed/workbench";

export async function startNewSketch(w: Workbench, kind: string, board: string, network: string): Promise<void> {
  await w.runCommand("Arduino MySQL: New Sketch");
  await w.pickFor("What should", kind);
  await w.pickFor("Which board", board);
  await w.pickFor("How does", network);
  await w.pickFor("Which MySQL library", "MySQL Direct");
}

/** Runs New Sketch for an Uno logger that writes to home.shed, in the workspace's `shed` directory. */
export async function createShedLogger(w: Workbench, server: string): Promise<void> {
  await startNewSketch(w, "Logger", "Uno", "DHCP");
  await w.pickFor("Which table", "Describe the readings");
  await w.fillInputBox("The readings", "temperature, door open: boolean");
  await w.fillInputBox("The database", "home");
  await w.fillInputBox("table's name", "shed");
  await w.fillInputBox("server's address", server);
  await w.fillInputBox("sketch's name", "shed");
  await w.pickFor("Where should", "Open folder");
}
