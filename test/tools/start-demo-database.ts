// What `npm start` does for a database, as a script for the same loader.

import { getPackagePath } from "../../extension/src/project/package-root";
import { startDemoDatabase } from "../../extension/tools/demo/database";
import { runScript } from "../../extension/tools/programs";

runScript(async () => {
  const database = await startDemoDatabase(getPackagePath("extension", "examples", "Greenhouse"));
  console.log(database.note);
  await database.stop();
});
