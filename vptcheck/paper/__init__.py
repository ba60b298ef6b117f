"""The paper of Dreger, Pelster and Hamprecht. It is declared through `vptcheck.toolkit`, as a user's would be."""
