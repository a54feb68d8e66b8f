// CROSS JOIN fixes the order of the joins. Without it, the planner would try every pair of genes
// for an edge.
export const NETWORK_SCHEMA = `
CREATE TABLE node (
  id INTEGER PRIMARY KEY, sample_id INTEGER NOT NULL REFERENCES sample ON DELETE CASCADE,
  gene TEXT NOT NULL, in_degree INTEGER NOT NULL, out_degree INTEGER NOT NULL, out_weight REAL NOT NULL,
  UNIQUE (sample_id, gene)
);
CREATE TABLE edge (
  target INTEGER NOT NULL, regulator INTEGER NOT NULL, weight REAL NOT NULL,
  PRIMARY KEY (target, regulator)
) WITHOUT ROWID;
CREATE TRIGGER drop_edges AFTER DELETE ON node BEGIN
  DELETE FROM edge WHERE target = old.id;
END;
CREATE VIEW edges AS
  SELECT s.name AS sample, r.gene AS regulator, t.gene AS target, e.weight
  FROM sample s
  CROSS JOIN node t ON t.sample_id = s.id
  CROSS JOIN edge e ON e.target = t.id
  CROSS JOIN node r ON r.id = e.regulator;
CREATE VIEW degrees AS
  SELECT s.name AS sample, n.gene, n.in_degree, n.out_degree, n.out_weight
  FROM sample s JOIN node n ON n.sample_id = s.id;
`;
