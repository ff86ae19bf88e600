"""The FinTech-ho2020 slides (2019): classifiers with features of a spanning tree."""
