// Tests take SQLite from here, since the package named better-sqlite3 may not suit this Node.
import { sqliteDriver } from '../../dist/storage/sqlite/driver.js';

export default sqliteDriver().Database;
