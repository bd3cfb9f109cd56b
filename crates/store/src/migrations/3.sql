-- The work on cases.


-- Finding stations.


-- Rejected files, and who took a file in.


-- What is kept, compressed.


-- The web desk.

