include: "workflow/Snakefile"


rule default:
    default_target: True
    input:
        everything,
    localrule: True
