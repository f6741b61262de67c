/* The program. */
int main(void)
{
    return 3;
}
